"""Trains the head together with the low-rank updates of the encoder and the decoder, on audio."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from tqdm import tqdm

from phonodex.phonetic_pass.models.head_file import Updates, read_updates
from phonodex.phonetic_pass.models.model import Model
from phonodex.training.acoustic.fit import Muon
from phonodex.training.acoustic.head import load_head, save_head
from phonodex.training.acoustic.lessons import BATCH_S, Batch, Material, round_of_batches
from phonodex.training.acoustic.losses import SpellingLoss, phone_loss
from phonodex.training.acoustic.teacher import Teacher
from phonodex.training.acoustic.transformer import TunedEncoder

RATE = 2e-3
HEAD_SHARE = 0.5  # of the rate
RETUNING_SHARE = 0.6  # of the rate, for an encoder that has been tuned before
STEP_BATCHES = 4
CHECKPOINT_STEPS = 50
# Of the change to a model that has no teacher. On the tune parts, keeping all of it did worse.
KEPT_SHARE = 0.75
TAUGHT_WEIGHT = 0.1  # of the teacher's loss, which is ten times the others
_ROUNDS_AT_ONCE = 2


class Tuner:
    def __init__(self, model: Model, teacher: Teacher | None = None) -> None:
        torch.manual_seed(0)
        assert model.head
        self._family, self._teacher, updates = model.family, teacher, read_updates(model.head)
        self.encoder, self.head = TunedEncoder(model), load_head(model.head).train()
        self._spelling_loss = SpellingLoss(model)
        self.decoder = self._spelling_loss.decoder
        self._start = self._updates()
        self._parameters = [*self.encoder.parameters(), *self.decoder.parameters(), *self.head.parameters()]
        inner, others = self.head.matrices_and_others()
        share = RETUNING_SHARE if updates else 1.0
        self._optimisers = [
            (Muon(list(self.encoder.parameters()), RATE), share),
            (Muon(list(self.decoder.parameters()), RATE), 1.0),
            (Muon(inner, RATE), share * HEAD_SHARE),
            (torch.optim.AdamW(others, RATE, (0.9, 0.98), weight_decay=0), share * HEAD_SHARE),
        ]
        self.parts = [self.encoder, self.decoder, self.head, *(optimiser for optimiser, _ in self._optimisers)]

    def losses(self, batch: Batch) -> Tensor:
        features, memory = self.encoder(torch.from_numpy(batch.clips))
        scores = self.head(features, torch.ones(1))
        by_phones = phone_loss(scores, [one.phones for one in batch.utterances])
        if self._teacher:
            by_phones = by_phones + TAUGHT_WEIGHT * self._teacher.loss(scores, batch.clips)
        return torch.stack([by_phones, self._spelling_loss(memory, [one.text for one in batch.utterances])]) / BATCH_S

    def gradients(self, batch: Batch) -> tuple[Tensor, tuple[Tensor, ...]]:
        losses = self.losses(batch)
        return losses.detach(), torch.autograd.grad(losses.sum(), self._parameters, materialize_grads=True)

    def step(self, gradients: list[tuple[Tensor, ...]], rate: float) -> None:
        for parameter, *own in zip(self._parameters, *gradients, strict=True):
            parameter.grad = torch.stack(own).sum(0)
        torch.nn.utils.clip_grad_norm_(self._parameters, 1.0)
        for optimiser, share in self._optimisers:
            optimiser.param_groups[0]["lr"] = rate * share
            optimiser.step()

    def _updates(self) -> Updates:
        return self.encoder.updates() | self.decoder.updates()

    def save(self, path: Path) -> None:
        share = 1.0 if self._teacher else KEPT_SHARE
        kept = {
            name: (down, share * up + (1 - share) * self._start[name][1])
            for name, (down, up) in self._updates().items()
        }
        save_head(self.head, self._family, kept, path)


def tune(tuner: Tuner, material: Material, hours: float, checkpoint: Path, workers: int) -> None:
    """On `hours` of distorted audio. A run that finds its checkpoint goes on from there."""
    total, done = max(1, round(hours * 3600 / (BATCH_S * STEP_BATCHES))), 0
    if checkpoint.exists():
        done, states = torch.load(checkpoint)
        for part, state in zip(tuner.parts, states, strict=True):
            part.load_state_dict(state)
    losses = []
    # Each thread takes whole batches. That keeps the cores busier than sharing out each product does.
    with ThreadPoolExecutor(workers, initializer=_alone) as threads:
        _alone()
        batches = _batches(material, done, threads)
        steps = tqdm(range(done, total), "Tuning", initial=done, total=total, mininterval=5)
        for step in steps:
            found = list(threads.map(tuner.gradients, [next(batches) for _ in range(STEP_BATCHES)]))
            tuner.step([one for _, one in found], RATE * min((step + 1) / 20, 1, (1 - step / total) / 0.7))
            losses += [one.numpy() for one, _ in found]
            by_phones, by_spelling = np.mean(losses[-200:], axis=0)
            steps.set_postfix(phones=f"{by_phones:.2f}", spelling=f"{by_spelling:.2f}", refresh=False)
            if (step + 1) % CHECKPOINT_STEPS == 0 or step + 1 == total:
                torch.save((step + 1, [part.state_dict() for part in tuner.parts]), checkpoint.with_suffix(".part"))
                checkpoint.with_suffix(".part").replace(checkpoint)


def _alone() -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)


def _batches(material: Material, seed: int, threads: ThreadPoolExecutor) -> Iterator[Batch]:
    rng = np.random.default_rng([4, seed])
    while True:
        for batches in threads.map(round_of_batches, [material] * _ROUNDS_AT_ONCE, rng.spawn(_ROUNDS_AT_ONCE)):
            yield from batches
