"""Which question to put next: the one that is likeliest to end the dialogue."""

import math
from collections import Counter, defaultdict

from phonodex.index.store.settings import Settings
from phonodex.index.store.values import TEXT, written
from phonodex.lexicon.values.kind import Grade
from phonodex.search.dialogue import factors
from phonodex.search.dialogue.parts import Part
from phonodex.search.dialogue.weighing import Hypothesis, Weighed
from phonodex.search.results import Ask

MOST_CHOICES = 20
# These are set by judgement. The gain of a reply that ends the dialogue is 1.
_PROGRESS = 0.4  # of one that agrees, but leaves more to ask
_AGAIN = 0.2  # of asking for a part that already agrees, to tell apart values that were heard alike
_FITTING = 0.02  # the share of the best entry's likelihood, down to which others fit too


def next_question(
    weighed: Weighed, parts: list[Part], tries: Counter[Part], require: int, settings: Settings, is_spoken: bool
) -> Ask | None:
    """Return None if no question can help. Only searched fields are asked for: the rest are what callers look up."""
    top = max([weighed.none, *(one.score for one in weighed.hypotheses)])
    masses = [math.exp(one.score - top) for one in weighed.hypotheses]
    reliability = factors.SPOKEN_RELIABILITY if is_spoken else factors.RELIABILITY
    retry = factors.SPOKEN_RETRY if is_spoken else factors.RETRY
    gains = {
        part: reliability[part.kind.name if part.kind else "name" if part.name == TEXT else "words"]
        * retry ** tries[part]
        * _gain(part, weighed.hypotheses, masses, math.exp(weighed.none - top), require)
        for part in parts
        if part.is_searched and tries[part] < factors.MOST_TRIES
    }
    if not any(gains.values()):
        return None
    part = max(gains, key=gains.__getitem__)
    fitting = [one for one, mass in zip(weighed.hypotheses, masses, strict=True) if mass >= _FITTING and one.agreeing]
    values = list(dict.fromkeys(filter(str.strip, (written(one.candidate.entry, part.name) for one in fitting))))
    # To offer a value that must be said would give the answer away.
    is_open = require == 1 and len(values) > 1 and not settings.is_private(part.name)
    ids = tuple(one.candidate.entry.id for one in fitting) if _are_all(weighed, masses) else ()
    return Ask(field=part.name, choices=tuple(values[:MOST_CHOICES]) if is_open else (), ids=ids)


def _are_all(weighed: Weighed, masses: list[float]) -> bool:
    """Say whether the entries that fit were all read."""
    return not masses or weighed.unread < max(one.score for one in weighed.hypotheses) + math.log(_FITTING)


def _gain(part: Part, hypotheses: list[Hypothesis], masses: list[float], none: float, require: int) -> float:
    """Return the expected gain of a reply that is heard rightly, over who the caller may be."""
    total = sum(masses)
    values = [written(one.candidate.entry, part.name).casefold() for one in hypotheses]
    alike: defaultdict[str, float] = defaultdict(float)
    for value, mass in zip(values, masses, strict=True):
        alike[value] += mass
    gain, agreeing = 0.0, 0.0
    for one, value, mass in zip(hypotheses, values, masses, strict=True):
        if mass < 1e-4 or not one.candidate.has(part):
            continue
        is_exact = part in one.agreeing and one.fits[part].grade != Grade.NEAR
        others = {fit.grade for other, fit in one.fits.items() if other != part}
        count = len(one.agreeing | {part} | {other for other, fit in one.fits.items() if fit.grade == Grade.NEAR})
        settles = count >= require and Grade.OTHER not in others and (count > 1 or Grade.UNCLEAR not in others)
        share = mass / alike[value]
        if part in one.agreeing and one.fits[part].grade != Grade.SHORT:
            agreeing += mass
            rivals = total - alike[value]
            gain += mass * _AGAIN * share * (1 if not is_exact else rivals > _FITTING * mass and part.name == TEXT)
        elif len(one.agreeing) < require or share > 1 - _FITTING or total - alike[value] > _FITTING * mass:
            # Otherwise enough agrees already, and its rivals all have this value too.
            gain += mass * (_PROGRESS + (1 - _PROGRESS) * share * settles)
    # The caller may be an entry that nothing said so far has led to.
    return gain + none * _PROGRESS * (agreeing < _FITTING * total or not masses)
