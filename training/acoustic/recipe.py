"""From manifests to a phone head. Each step keeps its results in a work folder, so a stopped run resumes."""

import hashlib
import json
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import torch
from tqdm import tqdm

from phonodex.errors import UsageError
from phonodex.formats.manifests import Recording, read_manifest
from phonodex.index import workers as pools
from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.models.choice import FAMILIES, choose
from phonodex.phonetic_pass.models.head_file import HEAD, read_updates
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.scores import FRAME_S
from phonodex.training.acoustic import material, shards
from phonodex.training.acoustic.features import encoder, is_written, read_shard
from phonodex.training.acoustic.fit import Labelled, fit
from phonodex.training.acoustic.head import Head, load_head, save_head
from phonodex.training.acoustic.lessons import Material, round_of_batches
from phonodex.training.acoustic.teacher import Teacher
from phonodex.training.acoustic.tuning import Tuner, tune
from phonodex.training.voices.dictionary_words import words_of
from phonodex.training.voices.programs import check_synthesisers

SHARD_RECORDINGS = 100
SHARD_SYNTHETIC = 500
LONG_SHARE = 1 / 3  # of the epochs that a long recording is in whole; its pieces are in all
FIRST_HEAD_ROUNDS = 2
RATE, ADAPTING_RATE = 2.5e-3, 3e-4


@dataclass(frozen=True, kw_only=True)
class Recipe:
    manifests: Sequence[Path]
    out: Path
    epochs: float
    synthetic: int  # clips
    tuning_hours: float = 0
    adapt: bool = False  # start from the head of `model`, or the shipped one
    excluded: Sequence[Path] = ()  # manifests whose words are never synthesised
    model: Path | None = None
    pupil: str = ""  # another family, which is then the one that is tuned, with `model` as its teacher
    workers: int = 1
    neural_share: float = 0  # of the synthetic clips for tuning
    common_words: frozenset[str] = frozenset()  # any other word is taken for a name
    shares: Mapping[Path, float] = field(default_factory=dict)  # of these manifests, only so much is used


def train(recipe: Recipe) -> Path:
    sources = [
        (manifest, _sample(read_manifest(manifest), recipe.shares.get(manifest, 1))) for manifest in recipe.manifests
    ]
    recordings = [recording for _, own in sources for recording in own]
    shards.check_transcripts(recordings)
    if recipe.synthetic:
        check_synthesisers()
    noises = tuple(recording.path for recording in recordings if not recording.text)
    model = choose(recipe.model) if recipe.adapt else choose(recipe.model).with_head(None)
    start, job = model.head, shards.Job(_work_folder(recipe, sources, model), model, noises)
    counts = [min(SHARD_SYNTHETIC, left) for left in range(recipe.synthetic, 0, -SHARD_SYNTHETIC)]
    excluded = words_of(recipe.excluded)
    torch.set_num_threads(recipe.workers)
    encoder(model)  # made once here, not by every worker

    name = f"{recipe.epochs:g}-{recipe.synthetic}"
    fitted = job.work / f"head-{name}.onnx" if recipe.tuning_hours else recipe.out / HEAD
    if start and recipe.tuning_hours and not recipe.epochs:
        fitted = start
    else:
        head = _fitted_head(recipe, job, recordings, [(count, excluded) for count in counts], f"head-{name}.checkpoint")
        save_head(head, model.family, read_updates(start), fitted)

    if recipe.tuning_hours:
        owned = [(manifest, group) for manifest, own in sources for group in _grouped([one for one in own if one.text])]
        _write_shards(recipe, job, "aligned", material.write_aligned, [(group, fitted) for _, group in owned])
        texts = [recording.text for recording in recordings]
        voiced = [(count, excluded, recipe.neural_share, texts) for count in counts]
        _write_shards(recipe, job, "voiced", material.write_voiced, voiced)
        is_name = material.name_test(recordings, recipe.common_words)
        lessons = material.read_material(job, [manifest for manifest, _ in owned], len(counts), is_name)
        tuner = _taught(recipe.pupil, job, lessons) if recipe.pupil else Tuner(model.with_head(fitted))
        checkpoint = job.work / f"both-tuned-{recipe.tuning_hours:g}-{name}.checkpoint"
        tune(tuner, [lessons], recipe.tuning_hours, checkpoint, recipe.workers)
        tuner.save(recipe.out / HEAD)
    return recipe.out / HEAD


def _taught(pupil: str, job: shards.Job, lessons: Material) -> Tuner:
    family, teacher, first = FAMILIES[pupil], Teacher(job.model), job.work / "pupil.onnx"
    if not first.exists():
        rounds = (round_of_batches(lessons, np.random.default_rng([6, number])) for number in range(FIRST_HEAD_ROUNDS))
        clips = (clip for batches in rounds for batch in batches for clip in batch.clips)
        save_head(teacher.first_head(Model(family, None), clips), family, {}, first)
    return Tuner(Model(family, first), teacher)


def _fitted_head(
    recipe: Recipe, job: shards.Job, recordings: list[Recording], synthetic: list[Any], checkpoint: str
) -> Head:
    groups = _grouped(_sample(recordings, 1))
    _write_shards(recipe, job, "whole", shards.write_whole, [(group,) for group in groups])
    aligner = job.model.head or _first_head(job, len(groups))
    _write_shards(recipe, job, "pieces", shards.write_pieces, [(aligner,)] * len(groups))
    _write_shards(recipe, job, "synthetic", shards.write_synthetic, synthetic)
    head, examples = load_head(aligner), list(_examples(job, len(groups), len(synthetic)))
    fit(head, examples, recipe.epochs, ADAPTING_RATE if recipe.adapt else RATE, job.work / checkpoint)
    return head


def _sample(recordings: Sequence[Recording], share: float) -> list[Recording]:
    shuffled = list(recordings)
    random.Random(0).shuffle(shuffled)
    return shuffled[: int(len(shuffled) * share)]


def _grouped(recordings: Sequence[Recording]) -> list[Sequence[Recording]]:
    return [recordings[start : start + SHARD_RECORDINGS] for start in range(0, len(recordings), SHARD_RECORDINGS)]


def _work_folder(recipe: Recipe, sources: Sequence[tuple[Path, list[Recording]]], model: Model) -> Path:
    """Named by what its shards depend on, so that a run with other recordings cannot pick them up."""
    try:
        files = [[(str(row.path.resolve()), row.path.stat().st_size, row.text) for row in own] for _, own in sources]
        inputs = repr((files, model.key, recipe.pupil, recipe.excluded, recipe.neural_share))
        work = recipe.out / f"work-{hashlib.sha256(inputs.encode()).hexdigest()[:8]}"
        work.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"{error.filename}: {error.strerror}") from None
    return work


def _write_shards(recipe: Recipe, job: shards.Job, kind: str, write: Callable[..., None], arguments: list[Any]) -> None:
    missing = [number for number in range(len(arguments)) if not is_written(job.shard(kind, number))]
    if missing:
        with pools.processes(min(recipe.workers, len(missing))) as workers:
            started = ((number, workers.submit(write, job, number, *arguments[number])) for number in missing)
            for _ in tqdm(pools.in_order(started, workers), f"Preparing ({kind})", len(missing), unit="shard"):
                pass


def _first_head(job: shards.Job, shard_count: int) -> Path:
    """Trained briefly, on each word's likeliest pronunciation: good enough to align with, and to start from."""
    path = job.work / "first-head.onnx"
    if not path.exists():
        examples = [
            Labelled(example.features, b"".join(ways[0] for ways in shards.transcript(example.text)))
            for number in range(shard_count)
            for example in read_shard(job.shard("whole", number))
        ]
        torch.manual_seed(0)
        head = Head(job.model.family.features)
        fit(head, examples, 0.6, RATE, path.with_suffix(".checkpoint"))
        save_head(head, job.model.family, {}, path)
    return path


def _examples(job: shards.Job, shard_count: int, synthetic_count: int) -> Iterable[Labelled]:
    for number in range(shard_count):
        labels = json.loads(job.shard("labels", number).read_text())
        for example, phones in zip(read_shard(job.shard("whole", number)), labels, strict=True):
            if phones is not None:
                is_long = len(example.features) * FRAME_S > shards.SHORT_S
                yield Labelled(example.features, parse_phones(phones) if phones else b"", LONG_SHARE if is_long else 1)
    for kind, count in (("pieces", shard_count), ("synthetic", synthetic_count)):
        for number in range(count):
            for example in read_shard(job.shard(kind, number)):
                yield Labelled(example.features, parse_phones(example.phones or ""))
