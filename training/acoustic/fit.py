"""Fits the phone head to stored encoder output with the CTC loss."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional
from tqdm import tqdm

from phonodex.training.acoustic.head import Head

BATCH_FRAMES = 4000
CHECKPOINT_STEPS = 100
MASKED_SHARE = 0.04  # of frames, in runs of one to three


class Labelled(NamedTuple):
    features: NDArray[np.float16]
    phones: bytes
    share: float = 1.0  # of the epochs that it is in


class Muon(torch.optim.Optimizer):
    """Momentum, made orthogonal (Jordan et al.). torch's own works in bfloat16, which most CPUs only emulate."""

    def __init__(self, matrices: list[Tensor], lr: float) -> None:
        super().__init__(matrices, {"lr": lr})

    @torch.no_grad()
    def step(self, closure: Any = None) -> None:
        for group in self.param_groups:
            for matrix in group["params"]:
                momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
                momentum.lerp_(matrix.grad, 0.08)
                update = _orthogonal(matrix.grad.lerp(momentum, 0.92))
                matrix.mul_(1 - 0.05 * group["lr"]).sub_(update, alpha=group["lr"] * 0.2 * max(matrix.shape) ** 0.5)


def _orthogonal(matrix: Tensor) -> Tensor:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    x = matrix / (matrix.norm() + 1e-7)
    for _ in range(4):
        square = x @ x.T
        x = torch.addmm(x, torch.addmm(square, square, square, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x


def fit(head: Head, examples: Sequence[Labelled], epochs: float, rate: float, checkpoint: Path) -> None:
    """Train in place. A run that finds its checkpoint goes on from there."""
    torch.set_flush_denormal(True)
    schedule = _schedule(examples, epochs)
    inner, others = head.matrices_and_others()
    optimisers = [Muon(inner, rate), torch.optim.AdamW(others, rate, (0.9, 0.98), weight_decay=0)]
    parts = [head, *optimisers]
    done = 0
    if checkpoint.exists():
        done, states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    head.train()
    losses = []
    steps = tqdm(range(done, len(schedule)), "Training", initial=done, total=len(schedule), mininterval=5)
    for step in steps:
        torch.manual_seed(step)
        loss = _loss(head, [examples[number] for number in schedule[step]], np.random.default_rng(step))
        head.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(head.parameters(), 1.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min((step + 1) / 30, 1, (1 - step / len(schedule)) / 0.7)
            optimiser.step()
        losses.append(loss.item())
        steps.set_postfix(loss=f"{np.mean(losses[-100:]):.3f}", refresh=False)
        if (step + 1) % CHECKPOINT_STEPS == 0 or step + 1 == len(schedule):
            torch.save((step + 1, [part.state_dict() for part in parts]), checkpoint.with_suffix(".part"))
            checkpoint.with_suffix(".part").replace(checkpoint)
    head.eval()


def _schedule(examples: Sequence[Labelled], epochs: float) -> list[list[int]]:
    """Batches of clips of like length, so that little of each is padding."""
    rng = np.random.default_rng(0)
    frames = np.array([len(example.features) for example in examples])
    shares, turns = np.array([example.share for example in examples]), rng.random(len(examples))
    schedule: list[list[int]] = []
    for epoch in range(int(np.ceil(epochs))):
        batches: list[list[int]] = [[]]
        order = np.argsort(frames * rng.uniform(0.95, 1.05, len(frames)))
        for number in order[((turns + epoch * shares) % 1 < shares)[order]]:
            if len(batches[-1]) * frames[number] >= BATCH_FRAMES:
                batches.append([])
            batches[-1].append(int(number))
        kept = int(np.ceil(len(batches) * min(1, epochs - epoch)))
        schedule += [batches[number] for number in rng.permutation(len(batches))[:kept]]
    return [batch for batch in schedule if batch]


def _loss(head: Head, batch: list[Labelled], rng: np.random.Generator) -> Tensor:
    frames = torch.tensor([len(example.features) for example in batch])
    features = torch.zeros(len(batch), int(frames.max()), batch[0].features.shape[1])
    for row, example in zip(features, batch, strict=True):
        row[: len(example.features)] = torch.from_numpy(example.features.copy())
        for start in rng.integers(len(row), size=rng.poisson(len(row) * MASKED_SHARE / 2)):
            row[start : start + rng.integers(1, 4)] = 0
    present = (torch.arange(features.shape[1]) < frames[:, None]).float().unsqueeze(2)
    phones = torch.tensor(list(b"".join(example.phones for example in batch)), dtype=torch.long)
    lengths = torch.tensor([len(example.phones) for example in batch])
    scores = head(features, present).transpose(0, 1)
    return functional.ctc_loss(scores, phones, frames, lengths, reduction="sum", zero_infinity=True) / (
        frames.sum() / 4
    )
