"""Trains the head together with the low-rank updates of the encoder and the decoder, on audio."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from tqdm import tqdm

from phonodex.phonetic_pass.models.head_file import Updates, read_updates
from phonodex.phonetic_pass.models.model import Model
from phonodex.training.acoustic.fit import Muon
from phonodex.training.acoustic.head import Head, load_head, save_head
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


class Output(NamedTuple):
    """What is one language's own, where several share the encoder, the decoder and most of the head."""

    head: Head
    prompt: tuple[int, ...]
    code: str = "en"


class Tuner:
    def __init__(self, model: Model, teacher: Teacher | None = None, outputs: Sequence[Output] = ()) -> None:
        torch.manual_seed(0)
        assert model.head
        self._family, self._teacher, updates = model.family, teacher, read_updates(model.head)
        outputs = outputs or [Output(load_head(model.head), model.family.prompt)]
        self._codes = [one.code for one in outputs]
        self.encoder, self.heads = TunedEncoder(model), nn.ModuleList(one.head for one in outputs).train()
        self._spelling_loss = SpellingLoss(model, [one.prompt for one in outputs])
        self.decoder = self._spelling_loss.decoder
        self._start = self._updates()
        self._parameters = [*self.encoder.parameters(), *self.decoder.parameters(), *self.heads.parameters()]
        inner, others = outputs[0].head.matrices_and_others()
        others += [parameter for one in outputs[1:] for parameter in one.head.classify.parameters()]
        share = RETUNING_SHARE if updates else 1.0
        head_share = share * HEAD_SHARE
        if len(outputs) > 1:  # new languages have far more to learn
            share = head_share = 1.0
        self._optimisers = [
            (Muon(list(self.encoder.parameters()), RATE), share),
            (Muon(list(self.decoder.parameters()), RATE), 1.0),
            (Muon(inner, RATE), head_share),
            (torch.optim.AdamW(others, RATE, (0.9, 0.98), weight_decay=0), head_share),
        ]
        self.parts = [self.encoder, self.decoder, self.heads, *(optimiser for optimiser, _ in self._optimisers)]

    def losses(self, batch: Batch) -> Tensor:
        features, memory = self.encoder(torch.from_numpy(batch.clips))
        scores = self.heads[batch.language](features, torch.ones(1))
        by_phones = phone_loss(scores, [one.phones for one in batch.utterances])
        if self._teacher:
            by_phones = by_phones + TAUGHT_WEIGHT * self._teacher.loss(scores, batch.clips)
        by_spelling = self._spelling_loss(memory, [one.text for one in batch.utterances], batch.language)
        return torch.stack([by_phones, by_spelling]) / BATCH_S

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

    def save(self, path: Path, language: int = 0) -> None:
        share = 1.0 if self._teacher or len(self.heads) > 1 else KEPT_SHARE
        kept = {
            name: (down, share * up + (1 - share) * self._start[name][1])
            for name, (down, up) in self._updates().items()
        }
        save_head(self.heads[language], self._family, kept, path, self._codes[language])


def tune(tuner: Tuner, materials: Sequence[Material], hours: float, checkpoint: Path, workers: int) -> None:
    """Tune on `hours` of distorted audio, from a material for each language. A run goes on from its checkpoint."""
    total, done = max(1, round(hours * 3600 / (BATCH_S * STEP_BATCHES))), 0
    if checkpoint.exists():
        done, states = torch.load(checkpoint)
        for part, state in zip(tuner.parts, states, strict=True):
            part.load_state_dict(state)
    losses = []
    # Each thread takes whole batches. That keeps the cores busier than sharing out each product does.
    with ThreadPoolExecutor(workers, initializer=_alone) as threads:
        _alone()
        batches = _batches(materials, done, threads)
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


def _batches(materials: Sequence[Material], seed: int, threads: ThreadPoolExecutor) -> Iterator[Batch]:
    rng = np.random.default_rng([4, seed])
    languages = [number % len(materials) for number in range(max(_ROUNDS_AT_ONCE, len(materials)))]
    while True:
        rounds = threads.map(round_of_batches, [materials[one] for one in languages], rng.spawn(len(languages)))
        mixed = [batch._replace(language=one) for one, own in zip(languages, rounds, strict=True) for batch in own]
        yield from (mixed[number] for number in rng.permutation(len(mixed)))
