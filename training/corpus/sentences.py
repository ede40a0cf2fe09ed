"""The sentences, catalogues and scoring that measuring and tuning transcription share."""

import functools
import itertools
import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from phonodex import Entry
from phonodex.features.transcription.factors import FACTORS, Factors
from phonodex.features.transcription.options import LanguageModel, TranscribeOptions
from phonodex.features.transcription.terms import Terms
from phonodex.features.transcription.transcribing import Voted, retrieve
from phonodex.formats.manifests import read_manifest
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.snapshot import Snapshot
from phonodex.phonetic_pass.audio import Samples, prepare
from phonodex.phonetic_pass.scores import FRAME_S, Heard
from phonodex.search.clock import Clock
from phonodex.search.dictation import dictated
from phonodex.search.transcript import OwnTranscript
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, heard_clips

RARE = 100  # a weight
SPOTTED = 1000  # entries


class Sentence:
    def __init__(self, text: str, heard: Heard, samples: Samples) -> None:
        self.words, self.heard, self.samples = text.split(), heard, samples
        self.seconds = len(heard.scores) * FRAME_S - 2 * heard.lead_s

    @functools.cached_property
    def opinion(self) -> OwnTranscript:
        speech = prepare(self.samples)
        assert speech
        return OwnTranscript(*dictated(MODELS, speech.samples, self.heard))


class Errors(NamedTuple):
    """In percent."""

    words: float
    rare: float


@functools.cache
def sentences(part: str) -> list[Sentence]:
    pairs = zip(heard_clips("sentences", part), sets.clips("sentences", part), strict=True)
    return [Sentence(one.text, one.heard, clip.samples) for one, clip in pairs if one.heard]


@functools.cache
def weights() -> dict[str, float]:
    """Of every word of the sentences. One that the million lacks has 0."""
    recordings = read_manifest(sets.SHARED / "speech" / "test" / "sentences" / "manifest.tsv")
    with sets.of_size(1_000_000).snapshot() as snapshot:
        numbers = {word: snapshot.number_of(word) for one in recordings for word in one.text.split()}
        return {word: 0 if at is None else snapshot.record(at).entry.weight for word, at in numbers.items()}


def of_size(count: int) -> Catalogue:
    """Under a million: the million's entries for the sentences' words, and others from the sample of that size."""
    if count >= 1_000_000:
        return sets.of_size(count)
    said = [Entry(word, weight=weight) for word, weight in weights().items() if weight]
    return sets.catalogue(f"sentences-{count}", lambda: [*said, *_others(count, count - len(said))])


def spotted() -> Catalogue:
    """Every rare word of the sentences, and other rare entries, with no weights."""
    said = [word for word, weight in weights().items() if weight < RARE]

    def entries() -> list[Entry]:
        others = [entry.text for entry in _others(15_000, 10_000) if entry.weight < RARE]
        return [Entry(text) for text in [*said, *others][:SPOTTED]]

    return sets.catalogue("sentences-spotted", entries)


def _others(size: int, count: int) -> list[Entry]:
    with sets.of_size(size).snapshot() as snapshot:
        entries = [record.entry for record in snapshot.records() if record.entry.text not in weights()]
    return random.Random(size).sample(entries, count)


def terms(snapshot: Snapshot, options: TranscribeOptions, factors: Factors = FACTORS) -> Terms:
    return Terms(snapshot, snapshot.select(), options.language_model, factors)


def votes(some: Sequence[Sentence], snapshot: Snapshot, options: TranscribeOptions) -> list[Voted]:
    return [retrieve(one.heard.scores, 0, terms(snapshot, options), options, Clock()) for one in some]


def matched(words: Sequence[str], others: Sequence[str]) -> list[bool]:
    """For each word, whether the alignment with the fewest edits pairs it with the same one."""
    wrong = {edit.src_pos for edit in Levenshtein.editops(words, others) if edit.tag != "insert"}
    return [at not in wrong for at in range(len(words))]


def errors(some: Sequence[Sentence], texts: Sequence[str]) -> Errors:
    edits, rare = 0, []
    for one, text in zip(some, texts, strict=True):
        words = text.casefold().split()
        edits += Levenshtein.distance(one.words, words)
        rare += [
            right for word, right in zip(one.words, matched(one.words, words), strict=True) if weights()[word] < RARE
        ]
    return Errors(_percent(edits, sum(len(one.words) for one in some)), _percent(rare.count(False), len(rare)))


def precision_and_recall(some: Sequence[Sentence], found: Sequence[Sequence[str]]) -> tuple[float, float]:
    """A find is right if its sentence has that rare word, each time that it does."""
    said = [Counter(word for word in one.words if weights()[word] < RARE) for one in some]
    right = sum((rare & Counter(texts)).total() for rare, texts in zip(said, found, strict=True))
    return _percent(right, sum(map(len, found))), _percent(right, sum(rare.total() for rare in said))


def _percent(part: int, whole: int) -> float:
    return round(100 * part / max(whole, 1), 1)


@functools.cache
def bigram_model() -> LanguageModel:
    stored = sets.WORK / "read-speech.arpa"
    if not stored.exists():
        stored.write_text("\n".join(_bigram_lines()) + "\n")
    return LanguageModel(stored)


def _bigram_lines(discount: float = 0.8) -> Iterator[str]:
    """The pairs of the training audiobooks' text, backed off to its words and to the million's heavier entries."""
    recordings = read_manifest(sets.SHARED / "speech" / "train" / "read-speech" / "manifest.tsv")
    pairs = Counter(pair for one in recordings for pair in itertools.pairwise(["<s>", *one.text.split(), "</s>"]))
    with sets.of_size(1_000_000).snapshot() as snapshot:
        heavy = {int(at) for rows, _ in snapshot.blocks() for at in rows.owners[rows.weights > 32 * math.log(RARE)]}
        entries = [snapshot.record(number).entry for number in sorted(heavy)]
    total = sum(entry.weight for entry in entries)
    single = defaultdict(float, {one.text: 0.5 * one.weight / total for one in entries if " " not in one.text})
    single.update({"<s>": 1e-99, "<unk>": 0.01})
    seen: Counter[str] = Counter()
    kinds = Counter(first for first, _ in pairs)
    for (first, second), count in pairs.items():
        single[second] += 0.49 / len(pairs)
        seen[first] += count
    left = {word: discount * kinds[word] / seen[word] for word in seen}
    yield from ("\\data\\", f"ngram 1={len(single)}", f"ngram 2={len(pairs)}", "\\1-grams:")
    yield from (f"{math.log10(one):.3f} {word} {math.log10(left.get(word, 1)):.3f}" for word, one in single.items())
    yield "\\2-grams:"
    for (first, second), count in pairs.items():
        yield f"{math.log10((count - discount) / seen[first] + left[first] * single[second]):.3f} {first} {second}"
    yield "\\end\\"
