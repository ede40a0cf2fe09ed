"""The frame scores of typed sentences, on which a test holds for any phone head."""

import json

import numpy as np

from phonodex import Grammar, Options
from phonodex.features.grammars.understanding import interpret
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import word_pronunciations
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.second_pass.typed import typed_scores


def scores_of(text):
    """Words, phones in capitals joined by dots, and "_" for a pause."""
    pause = np.repeat(typed_scores(b""), 12, axis=0)
    parts = [
        pause
        if word == "_"
        else typed_scores(parse_phones(word.replace(".", " ")) if word.isupper() else word_pronunciations(word)[0][0])
        for word in text.split()
    ]
    return 1.5 * np.concatenate(parts)


def hear(text, grammar, catalogue=None, method="full", **options):
    heard = Heard(scores_of(text), np.empty(0), 0)
    return interpret(None, catalogue, heard, grammar, Options(fast=True, **options), Clock(), method)


def ids(found):
    return {name: slot.id for name, slot in found.slots.items()}


def saying(*sentences, **more):
    return Grammar(json.dumps({"intents": {"do": {"data": [{"sentences": sentences}]}}, **more}))
