"""Tunes Whisper's English head, encoder and decoder to hear other languages, all together.

Each language has an output layer and a prompt of its own, and shares the rest. English stays in the mix, since its
recordings have hundreds of speakers and the others' have one or two.
"""

import copy
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import torch

from phonodex.formats.manifests import Recording, read_manifest
from phonodex.languages.characters import fold
from phonodex.languages.phonology import Phonology
from phonodex.lexicon.ipa import ipa_to_arpabet
from phonodex.lexicon.phones import PHONES, format_phones
from phonodex.lexicon.word_sounds import word_sounds
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.models.whisper.family import WHISPER
from phonodex.phonetic_pass.models.whisper.languages import whisper_in
from phonodex.training.acoustic import shards
from phonodex.training.acoustic.align import AlignedWord, align
from phonodex.training.acoustic.features import Utterance, encoder, is_written, read_arrays, write_arrays
from phonodex.training.acoustic.head import Head, load_head
from phonodex.training.acoustic.lessons import ROUND_S, Aligned, Material
from phonodex.training.acoustic.tuning import Output, Tuner, tune
from phonodex.training.augment import SPEECH_LEVEL, Samples, at_level
from phonodex.training.languages.synthetic import Vocabulary, synthesise

SYNTHETIC_CLIPS, SYNTHETIC_SHARE = 3600, 0.5  # for each language
_ENGLISH_RECORDINGS = {"accents": 450, "single-words": 500}  # so many of each folder
_ENGLISH_SHARE = 0.5  # of another language's time
_REGRET_SHARE = 0.5  # an English head aligns the others, and finds even a right transcript a poor fit
_UNUSED_BIAS = -20.0

Transcriber = Callable[[str], list[tuple[str, list[bytes]]]]  # each word of a text, with its pronunciation variants


def train_heads(
    vocabularies: dict[Phonology, Vocabulary], speech: Path, work: Path, hours: float, workers: int
) -> None:
    """Write each language's head into its folder. A stopped run goes on from `work`."""
    english = load_head(WHISPER.head)
    noises = shards.read_noises(tuple(one.path for one in read_manifest(speech / "noise" / "manifest.tsv")))
    outputs = [Output(_warm_start(english, one), whisper_in(one).prompt, one.code) for one in vocabularies]
    materials = [
        _material(phonology, vocabulary, output.head, speech, work, noises)
        for (phonology, vocabulary), output in zip(vocabularies.items(), outputs, strict=True)
    ]
    outputs.append(Output(english, WHISPER.prompt))
    materials.append(_english_material(english, speech, work, noises))
    first = next(iter(vocabularies))
    tuner = Tuner(Model(whisper_in(first), WHISPER.head, language=first.code), outputs=outputs)
    tune(tuner, materials, hours, work / f"tuned-{hours:g}.checkpoint", workers)
    for number, phonology in enumerate(vocabularies):
        tuner.save(phonology.head, number)


@torch.no_grad()
def _warm_start(english: Head, phonology: Phonology) -> Head:
    """Return a head that shares all but the output layer, in which each phone starts as the nearest English one."""
    head = copy.deepcopy(english)
    head.project, head.blocks, head.norm = english.project, english.blocks, english.norm
    for number, slot in enumerate(PHONES[1:], 1):
        if symbol := phonology.symbols.get(slot):
            nearest = PHONES.index(ipa_to_arpabet(symbol).split()[0])
            # The English tap and velar fricative are no guide to a slot that already has a like sound.
            source = number if slot in ("R", "HH") else nearest
            head.classify.weight[number] = english.classify.weight[source]
            head.classify.bias[number] = english.classify.bias[source]
        else:
            head.classify.weight[number], head.classify.bias[number] = 0, _UNUSED_BIAS
    return head.eval()


def _material(
    phonology: Phonology, vocabulary: Vocabulary, head: Head, speech: Path, work: Path, noises: Sequence[Samples]
) -> Material:
    known = {word.lower() for word in vocabulary.words}
    # Some transcripts leave the accents out. The shortest words stay as they are, or "de" would become "dé".
    accented = {fold(word): word for word in reversed(vocabulary.words) if len(word) > 2}

    def transcribe(text: str) -> list[tuple[str, list[bytes]]]:
        found = re.findall(r"\b(?:[^\W\d_]|qu)'|[^\W\d_]+", text.replace("’", "'"))
        words = [one if one.lower() in known else accented.get(one, one) for one in found]
        return [(word, [way.phones for way in word_sounds(word.lower(), phonology.code)]) for word in words]

    sources = [
        _aligned(work / manifest.parent.name, read_manifest(manifest), transcribe, head)
        for manifest in sorted(speech.glob(f"{phonology.code}-*/manifest.tsv"))
    ]
    voiced = _stored(work / f"{phonology.code}-synthetic", synthesise(SYNTHETIC_CLIPS, vocabulary, phonology, 0))
    return Material(sources, [Utterance(*row) for row in voiced], noises, _counts(sources), SYNTHETIC_SHARE)


def _english_material(head: Head, speech: Path, work: Path, noises: Sequence[Samples]) -> Material:
    def transcribe(text: str) -> list[tuple[str, list[bytes]]]:
        return list(zip(shards.spoken_words(text), shards.transcript(text), strict=True))

    sources = []
    for name, count in _ENGLISH_RECORDINGS.items():
        every = read_manifest(speech / name / "manifest.tsv")
        sources.append(_aligned(work / name, every[:: max(1, len(every) // count)], transcribe, head))
    return Material(sources, [], noises, _counts(sources), 0, _ENGLISH_SHARE * ROUND_S)


def _aligned(shard: Path, recordings: Sequence[Recording], transcribe: Transcriber, head: Head) -> list[Aligned]:
    def rows() -> Iterator[tuple[Any, ...]]:
        for recording in recordings:
            words, samples = transcribe(recording.text), at_level(shards.read_recording(recording.path), SPEECH_LEVEL)
            features = encoder(Model(WHISPER, WHISPER.head)).encode(samples).features
            with torch.no_grad():
                scores = head.eval()(torch.from_numpy(features), torch.ones(1))[0].numpy()
            if words and all(ways for _, ways in words) and (found := align(scores, [ways for _, ways in words])):
                stored = [(list(one.phones), one.first_frame, one.last_frame, float(one.regret)) for one in found]
                yield samples, " ".join(word for word, _ in words), stored, len(scores)

    aligned = []
    for samples, text, stored, frames in _stored(shard, rows()):
        words = [
            AlignedWord(bytes(phones), first, last, _REGRET_SHARE * regret) for phones, first, last, regret in stored
        ]
        aligned.append(
            Aligned(Utterance(samples, text, format_phones(b"".join(one.phones for one in words))), words, frames)
        )
    return aligned


def _stored(shard: Path, rows: Iterable[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    if not is_written(shard):
        write_arrays(shard, rows)
    return read_arrays(shard)


def _counts(sources: Sequence[Sequence[Aligned]]) -> Counter[str]:
    return Counter(word for own in sources for one in own for word in one.whole.text.split())
