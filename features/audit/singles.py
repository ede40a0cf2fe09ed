"""Entries that are a risk by themselves: doubtful guesses, carrier phrases and ordinary words."""

import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from phonodex.features.audit.results import AuditedEntry, Finding
from phonodex.formats.rows import shown
from phonodex.index.store.records import COST_STEPS, Record
from phonodex.languages.language import Language
from phonodex.lexicon.phones import format_phones, in_substance
from phonodex.lexicon.pronounce import GUESSED_COST, Spoken, word_pronunciations
from phonodex.lexicon.wordings.rarity import rarity
from phonodex.lexicon.wordings.terms import term_variants

# These are set by judgement.
_DOUBTFUL = 0.5  # the share of a word's guesses that differ from its best
_WORD_SEVERITIES = {0: 0.6, 1: 0.3}  # by rarity
_CARRIER, _LIKE_A_CARRIER = 1.0, 0.8


class Risk(NamedTuple):
    severity: float
    kind: str
    way: Spoken
    word: str = ""  # that was guessed, or the carrier that it sounds like


class Singles:
    """This judges one entry at a time."""

    def __init__(self, language: Language) -> None:
        self._language, carriers = language, language.carriers
        self._carriers = carriers.words | carriers.phrases | carriers.corrections
        common = sorted(carriers.common | carriers.hesitations | carriers.phrases)
        self._by_sound = {term_variants(words, language)[0][0]: words for words in common}
        self._doubt = lru_cache(1 << 16)(_doubt)

    def as_a_word(self, record: Record) -> Risk | None:
        """Return the risk that callers say one of its names without meaning it."""
        risks = []
        for way in record.spoken:
            if way.words and (way.words in self._carriers or self._carriers.issuperset(way.words.split())):
                risks.append(Risk(_CARRIER, "carrier", way))
            elif way.phones in self._by_sound:
                risks.append(Risk(_LIKE_A_CARRIER * math.exp(-way.cost), "carrier", way, self._by_sound[way.phones]))
            elif " " not in way.words and (severity := _WORD_SEVERITIES.get(rarity(way.words, self._language))):
                risks.append(Risk(severity, "word", way))
        return max(risks, key=lambda one: one.severity, default=None)

    def as_a_guess(self, record: Record) -> Risk | None:
        """Return the risk that it is said otherwise than was guessed. An entry with a pronunciation has none."""
        entry, spoken = record
        if entry.pronunciations:
            return None
        # Only a reading with a guess in it costs so much, which spares most entries the guessing.
        best = {way.words: way for way in reversed(spoken)}.values()
        guessed = [way for way in best if way.cost >= GUESSED_COST - 1 / COST_STEPS]
        if not entry.aliases and spoken[0] not in guessed:
            return None
        risks = (Risk(self._doubt(word), "guess", way, word) for way in guessed[::-1] for word in way.words.split())
        worst = max(risks, key=lambda one: one.severity, default=None)
        return worst if worst and worst.severity >= _DOUBTFUL else None


def _doubt(word: str) -> float:
    """Return the posterior of the guesses that differ from the best in more than accent, or 0 for a listed word."""
    variants = word_pronunciations(word)
    if any(one.source != "guessed" for one in variants):
        return 0.0
    masses: defaultdict[bytes, float] = defaultdict(float)
    for one in variants:
        masses[in_substance(one.phones)] += math.exp(-one.cost)
    return 1 - max(masses.values()) / sum(masses.values())


def single_finding(risk: Risk, record: Record) -> Finding:
    entry = AuditedEntry(id=record.entry.id, text=record.entry.text, phones=format_phones(risk.way.phones))
    severity, words = round(risk.severity, 2), shown(risk.way.words or record.entry.text, 80)
    if risk.kind == "guess":
        advice = (
            f"No dictionary has {shown(risk.word, 80)}, and the guesses disagree. "
            "Give it a pronunciation, or an alias that is spelt as it sounds, or teach it by voice."
        )
        return Finding(kind="guess", entries=(entry,), severity=severity, advice=advice)
    remedy = "Give it a longer name, or confirm it before acting."
    if risk.kind == "word":
        advice = f"Callers may say the ordinary word {words} without meaning this entry. {remedy}"
        return Finding(kind="word", entries=(entry,), severity=severity, advice=advice)
    said = f"{shown(risk.word)}, which sounds like {words}," if risk.word else words
    advice = f"Callers say {said} around other names. {remedy}"
    return Finding(kind="carrier", entries=(entry,), severity=severity, advice=advice)
