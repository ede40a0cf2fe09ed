"""What the ranking is fitted on: the hypotheses of generated requests and of the real `tune` clips, at each step.

Each clip meets catalogues large and small, that list it and that do not.
"""

import contextlib
import copyreg
import functools
import pickle
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from phonodex import Options
from phonodex.index.store.catalogue import Catalogue
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.language import Language
from phonodex.local import query_ways
from phonodex.phonetic_pass.audio import Samples
from phonodex.phonetic_pass.scores import Heard
from phonodex.search import cascade, main_path, rank, verify
from phonodex.search.clock import Clock
from phonodex.search.glossary import Glossary
from phonodex.search.models import Models
from phonodex.search.support import Hypothesis
from phonodex.second_pass.verifier import likelihoods
from phonodex.training.corpus import caller_clips, sets
from phonodex.training.corpus.heard import MODELS, first_passes, heard_clips, stored_as
from phonodex.training.corpus.requests import audio, catalogue_path, requests
from phonodex.training.corpus.requests.templates import sentences
from phonodex.training.corpus.small_catalogues import small

# How many clips of each set meet the large catalogue, and the small ones. Digits and wake-words bring more accents.
CLIPS = {
    **{"names": (330, 80), "names-telephone": (160, 80), "words": (250, 80), "telephone": (200, 80)},
    **{"phrases": (100, 40), "commands": (250, 80), "digits": (50, 30), "wake-words": (30, 20)},
}
_CARRIED, _SENTENCES, _DRESSED_ENTRIES = 160, 60, 10_000
_FAST_SHARE = 0.3  # of the trials are also run without the verifier
_MOST_HYPOTHESES = 48


class Trial(NamedTuple):
    kind: str
    condition: str
    said: Heard | str  # a text is typed
    folder: Path
    is_right: Callable[[str, str], bool] | None  # given an entry's id and text. None if it is to be refused.
    text: str = ""
    where: dict[str, str] | None = None


class Case(NamedTuple):
    """This is one ranking. A trial gives one for each time that the search takes its steps."""

    trial: Trial  # without its audio and its judge
    number: int  # of the trial in its source
    channel: str
    hypotheses: list[Hypothesis]
    right: frozenset[str]  # the ids, of those that the hypotheses stand for, that count as right
    is_listed: bool


def _english() -> Language:
    return ENGLISH


copyreg.pickle(Language, lambda _: (_english, ()))


@functools.cache
def catalogue_at(folder: Path) -> Catalogue:
    return Catalogue(folder)


def cases(source: str, share: float = 1.0) -> list[Case]:
    """Return those of one of SOURCES, or of a share of its trials. Delete the stored file to find them anew."""
    stored = stored_as(f"cases-{source}")
    if not stored.exists():
        stored.write_bytes(pickle.dumps(list(_cases(SOURCES[source](share)))))
    return list(pickle.loads(stored.read_bytes()))


def cases_with(models: Models, trials: Iterable[Trial]) -> list[Case]:
    """Return the cases of trials that other models have heard. They are not stored."""
    return list(_cases(trials, models))


def _cases(trials: Iterable[Trial], models: Models = MODELS) -> Iterator[Case]:
    rankings: list[list[Hypothesis]] = []
    rng, with_confidence = random.Random(0), rank.with_confidence
    decoders = functools.lru_cache(1)(lambda _, decoder=main_path.DecoderCache: decoder(models, trial.said))

    def recorded(hypotheses: Sequence[Hypothesis], glossary: Glossary) -> list[Hypothesis]:
        rankings.append(list(hypotheses[:_MOST_HYPOTHESES]))
        return with_confidence(hypotheses, glossary)

    with contextlib.ExitStack() as patches:
        # Wider than in use, so that the hypotheses do not depend much on the weights that are to be replaced.
        patches.enter_context(mock.patch.multiple(cascade, SURE=0.99, SURE_IN_A_CROWD=0.99))
        patches.enter_context(mock.patch.multiple(verify, BEAM=verify.BEAM + 2))
        patches.enter_context(mock.patch.multiple(likelihoods, MARGIN=likelihoods.MARGIN + 1))
        patches.enter_context(mock.patch.object(rank, "with_confidence", recorded))
        patches.enter_context(
            mock.patch.object(main_path, "DecoderCache", lambda _, heard: decoders(heard.scores.tobytes()))
        )
        for number, trial in enumerate(trials):
            catalogue, options = catalogue_at(trial.folder), Options(where=trial.where or {})
            rankings.clear()
            if isinstance(trial.said, str):
                main_path.query(catalogue, trial.said, query_ways(trial.said, None), options, Clock())
                del rankings[:-1]
            else:
                main_path.match(models, catalogue, trial.said, 0, options, Clock())
                if len(rankings) > 1 and rng.random() < _FAST_SHARE:
                    first = len(rankings)
                    main_path.match(models, catalogue, trial.said, 0, Options(where=options.where, fast=True), Clock())
                    del rankings[first]
            yield from (_case(trial, number, hypotheses, catalogue) for hypotheses in rankings if hypotheses)


def _case(trial: Trial, number: int, hypotheses: list[Hypothesis], catalogue: Catalogue) -> Case:
    with catalogue.snapshot() as snapshot:
        entries = [one.alignment.entry for one in hypotheses]
        entries += [snapshot.record(at).entry for one in hypotheses for at in one.alignment.numbers]
    right = frozenset(one.id for one in entries if trial.is_right and trial.is_right(one.id, one.text))
    channel = rank.channel_of(hypotheses[0].alignment.utterance, hypotheses[0].letters is not None)
    return Case(trial._replace(said="", is_right=None), number, channel, hypotheses, right, trial.is_right is not None)


def _first(items: Sequence, share: float) -> Sequence:
    return items[: round(share * len(items))]


def _sounds_like(reference: str, by_id: bool = False) -> Callable[[str, str], bool] | None:
    return (lambda id, text: sets.same(id if by_id else text, reference)) if reference else None


def _real(kind: str, share: float) -> Iterator[Trial]:
    large, sizes = sets.large(kind).folder, [small(kind, "tune", size) for size in (10, 1000)]
    in_large, in_small = (share * count for count in CLIPS[kind])
    for number, (_, text, heard) in enumerate(heard_clips(kind, "tune", round(in_large))):
        if heard is None:
            continue
        yield Trial(kind, "large", heard, large, _sounds_like(text), text)
        if number < in_small:
            catalogue, listing, lacking = sizes[kind != "names" and number % 4 > 0]
            yield Trial(kind, "listed", heard, catalogue.folder, _sounds_like(text), text, listing[text])
            if text in lacking:
                yield Trial(kind, "unlisted", heard, catalogue.folder, None, text, lacking[text])
        if kind == "names":
            dressed = caller_clips.bare_and_dressed("tune", _DRESSED_ENTRIES)[1].folder
            yield Trial(kind, "dressed", heard, dressed, _sounds_like(text, by_id=True), text)
            yield from _in_thousands(kind, heard, text)


def _in_thousands(kind: str, heard: Heard, text: str) -> Iterator[Trial]:
    for catalogue, answers in zip(_thousands(), caller_clips.answers_of(text), strict=True):
        yield Trial(kind, "of 1,000" if answers else "unlisted", heard, catalogue.folder, _sounds_like(answers), text)


@functools.cache
def _thousands() -> list[Catalogue]:
    return caller_clips.thousands("tune")


def _mentions(share: float) -> Iterator[Trial]:
    for number, (_, text, heard) in enumerate(_first(heard_clips("mentions", "tune"), share)):
        if heard:
            yield Trial("mentions", "large", heard, sets.large("names").folder, _sounds_like(text), text)
            yield from _in_thousands("mentions", heard, text) if number % 2 else ()


def _carried(share: float) -> Iterator[Trial]:
    """Yield real names inside the generated requests' sentences."""
    rng, say = caller_clips.voice("fit")
    words = functools.cache(lambda text: [say(text)] if text else [])

    def carried(name: Samples) -> Samples:
        template = rng.choice(sentences("fit", rng.choice(("any", "staff"))))
        before, after = (words(side.strip(" ,.?")) for side in template.split("{}", 1))
        return caller_clips.joined(*before, name, *after)

    clips = _first(sets.clips("names", "tune")[:_CARRIED], share)
    for clip, heard in zip(
        clips, first_passes(f"carried-{len(clips)}", (carried(one.samples) for one in clips)), strict=True
    ):
        yield from _in_thousands("carried", heard, clip.text) if heard else ()


def _callers(share: float) -> Iterator[Trial]:
    """Yield near misses with real digits and real names, and sentences that hold no name."""
    kinds = caller_clips.near_misses, caller_clips.with_a_word_changed, caller_clips.contacts, caller_clips.things
    for some in (*(kind("tune") for kind in kinds), caller_clips.no_names("tune", _SENTENCES)):
        for kind, heard, catalogue, answers in _first(some, share):
            yield Trial("callers", kind, heard, catalogue.folder, _sounds_like(answers), answers)


def _requests(part: str, is_spoken: bool, share: float) -> Iterator[Trial]:
    some = _first([one for one in requests(part) if bool(one.voice) == is_spoken], share)
    every = first_passes(f"requests-{part}-{len(some)}", map(audio, some)) if is_spoken else [one.text for one in some]
    for request, said in zip(some, every, strict=True):
        is_right = (lambda id, _, ids=request.right_ids: id in ids) if request.right_ids else None
        if said is not None:
            kind, folder = "spoken" if is_spoken else "typed", catalogue_path(request.catalogue)
            yield Trial(kind, request.kind, said, folder, is_right, request.text)


SOURCES: dict[str, Callable[[float], Iterable[Trial]]] = {
    **{kind: functools.partial(_real, kind) for kind in CLIPS},
    **{"mentions": _mentions, "carried": _carried, "callers": _callers},
    **{"spoken": functools.partial(_requests, "fit", True), "typed": functools.partial(_requests, "fit", False)},
    **{"spoken-tune": functools.partial(_requests, "tune", True)},
    **{"typed-tune": functools.partial(_requests, "tune", False)},
}
