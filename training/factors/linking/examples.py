"""Labelled candidates from the tune parts, under lists of many sizes, with and without the names that were said."""

import math
import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from phonodex import Entry, Options
from phonodex.features.linking.evidence import Local, local_evidence
from phonodex.features.linking.model import Costs
from phonodex.features.linking.names import Names
from phonodex.features.linking.propose import Candidate, propose
from phonodex.features.linking.words import chunks, sound_of
from phonodex.index.store.catalogue import Catalogue
from phonodex.languages.en.bigrams import bigrams
from phonodex.lexicon.spoken.dictionary import look_up
from phonodex.native.kinds import Matrix
from phonodex.search.vocabulary import Vocabulary
from phonodex.training.corpus import transcripts as shared
from phonodex.training.corpus.transcripts import Sample
from phonodex.training.factors.linking.labels import Labeller

_DECOYS = (5.5, 10.8, 14.0, 15.0)  # the least surprisal of a decoy's words, then the most for one, two and three
_TWINS = 0.3  # of the names of a short list
_TWIN_EDITS = 2  # phones at least. One apart, two names are as often the same name in another accent.


class Example(NamedTuple):
    """An example is one transcript under one list."""

    sample: Sample
    length: int  # in words
    candidates: list[Candidate]  # `first` and `past` count from the start of the transcript
    rows: Matrix[np.float32]
    labels: NDArray[np.int8]
    texts: list[str]  # of each candidate's first entry


def example(sample: Sample, catalogue: Catalogue, extra: Sequence[str], costs: Costs) -> Example:
    options, labeller = Options(extra=[Entry(name) for name in extra]), Labeller(sample)
    candidates, rows, labels, length = [], [np.empty((0, len(Local._fields)), np.float32)], [np.empty(0, np.int8)], 0
    texts = []
    with catalogue.snapshot() as snapshot:
        names = Names(Vocabulary(snapshot, options), options)
        for chunk in chunks(sample.heard, names.language):
            found = propose(chunk, names, costs, lambda: None)
            rows.append(local_evidence(chunk, found, names, costs))
            labels.append(labeller.labels(found, rows[-1], names))
            for one in found:
                one.first, one.past = (at + length - chunk.starts.start for at in (one.first, one.past))
                one.numbers = one.numbers[:100].copy()
            candidates += found
            texts += [names.record(int(one.numbers[0])).entry.text for one in found]
            length += len(chunk.starts)
    return Example(sample, length, candidates, np.concatenate(rows), np.concatenate(labels), texts)


class _Twins:
    """This makes another person of a name, by changing one word to a real name that sounds a little like it."""

    def __init__(self) -> None:
        self._words = defaultdict(set)
        for name in shared.earnings_names():
            if len(words := name.split()) == 2:
                for place, word in enumerate(words):
                    self._words[place].update([word] if sound_of(word.title()).ways else [])

    def twin(self, name: str, rng: random.Random) -> str:
        words, place = name.split(), rng.randrange(2)
        if len(words) != 2 or not (ways := sound_of(words[place].title()).ways):
            return name
        others = {word: sound_of(word.title()).ways[0] for word in sorted(self._words[place])}
        near = process.extract(ways[0], others, scorer=Levenshtein.distance, limit=12)
        words[place] = rng.choice([word for _, edits, word in near if edits >= _TWIN_EDITS] or [words[place]])
        return " ".join(words)


def _short_list(said: Sequence[str], others: Sequence[str], twins: _Twins, rng: random.Random) -> list[str]:
    size = round(math.exp(rng.uniform(math.log(20), math.log(600))))
    kept = rng.sample(said, min(len(said), max(1, round(size * rng.uniform(0.1, 0.7)))))
    changed = [twins.twin(name, rng) if rng.random() < _TWINS else name for name in kept]
    return list(dict.fromkeys([*changed, *rng.sample(others, size)]))[:size]


class _Decoys:
    """These make names that were not said out of a text's everyday words, as Bill, Wright and Thank You are."""

    def __init__(self) -> None:
        self._by_sound = defaultdict(list)
        for name in shared.all_names():
            if name.isascii() and name.isalpha() and (ways := look_up(name.lower())):
                self._by_sound[ways[0]].append(name)

    def some(self, sample: Sample, count: int, rng: random.Random) -> list[str]:
        words = re.findall(r"\b[a-z]+\b(?!')", sample.reference)
        found: list[str] = []
        for at in rng.sample(range(len(words)), min(len(words), 4 * count)):
            run = words[at : at + rng.choice([1, 1, 1, 2, 2, 3])]
            surprisal = bigrams().surprisals(run).in_context.sum()
            if len(found) < count and _DECOYS[0] < surprisal < _DECOYS[len(run)] and set(run).isdisjoint(sample.names):
                same = self._by_sound.get(b"".join(sound_of(word).ways[0] for word in run))
                found.append(rng.choice(same) if same and rng.random() < 0.7 else " ".join(run).title())
        return found


def _in_lower_case(sample: Sample) -> Sample:
    return sample._replace(heard=" ".join(shared.scorer().words(sample.heard)))


def settings() -> Iterator[tuple[str, Sample, Catalogue, Sequence[str]]]:
    """Yield each setting's name, a transcript, a catalogue, and the request's own list."""
    rng, twins, names = random.Random(0), _Twins(), shared.earnings_names()
    decoys = _Decoys()
    calls, books, sentences = shared.earnings("tune"), shared.audiobooks("tune"), shared.mentions("tune")
    empty, own, every = shared.no_names(), shared.listed("earnings", names), shared.earnings_among_all()
    mentioned = shared.listed("mentions-tune", shared.mentioned("tune"))
    for number, call in enumerate(calls):
        yield "earnings", call, own, ()
        reference = f" {' '.join(shared.scorer().words(call.reference))} "
        said = [name for name in names if f" {' '.join(shared.scorer().words(name))} " in reference]
        short = _short_list(said, names, twins, rng)
        yield "short lists", call, empty, [*short, *decoys.some(call, 10 + len(short) // 10, rng)]
        if number % 3 == number // 3 % 3:
            yield "earnings among all", call, every, ()
    for number, book in enumerate(books):
        yield (
            ("audiobooks", book, empty, book.names) if number % 5 else ("audiobooks among all", book, every, book.names)
        )
        if number % 4 == 0:
            yield "audiobooks with decoys", book, empty, [*book.names[: 5 + number % 60], *decoys.some(book, 2, rng)]
    others = shared.among_others([], 3000)
    for sentence in sentences:
        yield "mentions", sentence, mentioned, ()
        yield "mentions among all", sentence, every, ()
        yield "mentions, unlisted", sentence, own, ()
        for name, written in (("mentions in lower case", _in_lower_case(sentence)), ("mentions with decoys", sentence)):
            short = _short_list(sentence.names, others, twins, rng)[:40]
            yield name, written, empty, [*short, *decoys.some(sentence, 2, rng)]
