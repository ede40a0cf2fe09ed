"""Expanding by rules, scoring variants and inducing rules, against slow and obvious versions."""

import random

import numpy as np
import pytest
from random_phones import even_emissions

from phonodex import Rules
from phonodex.errors import UsageError
from phonodex.features.rule_learning.induction import Example, induce
from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.lexicon.rules import changes
from phonodex.second_pass.emissions import FILLER
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.networks import variants as networks
from phonodex.second_pass.networks.rule_expansion import MOST_STEPS, expand
from phonodex.second_pass.networks.shapes import end_to_end
from phonodex.second_pass.networks.variants import MOST_AT_A_PLACE, rewrites, score_variants, sites
from phonodex.second_pass.tree_scores import score_pronunciations

# Rules 4 to 7 of Georgila, Fakotakis and Kokkinakis.
GREEK = Rules("T S IY ~ T S\nT S ~ T Z\nN T S ~ T S / $any _\nG ~ K / # _")
LETTERS = {"a": "AA", "e": "EH", "i": "IY"}
FEW = ["AA", "IY", "T", "S", "N"]


def greek(name):
    return parse_phones(" ".join(LETTERS.get(letter, letter) for letter in name))


def expanded(rules, phones):
    return [format_phones(one) for one in expand(Rules(rules), [parse_phones(phones)], lambda prefix: True)]


def test_kaletsias_has_the_papers_solutions():
    solutions = "galetsias galetsas kaletsias kaletsas galetzias kaletzias galentsias kalentsias"
    found = list(expand(GREEK, [greek("kaletsias")], lambda prefix: True))
    assert sorted(found) == sorted(map(greek, solutions.split()))


def test_a_string_is_abandoned_once_it_begins_no_surname():
    surnames, asked = [greek(name) for name in ("kaletzias", "kalentsias", "galanis")], []

    def is_prefix(prefix):
        asked.append(prefix)
        return any(name.startswith(prefix) for name in surnames)

    assert set(expand(GREEK, [greek("kaletsias")], is_prefix)) == set(surnames[:2])
    assert max((prefix for prefix in asked if prefix.startswith(greek("g"))), key=len) == greek("gale")


def test_expansion_undoes_a_rule_in_its_context_and_likeliest_first():
    assert expanded("R > 0 / AA _ {$consonant, #}", "K AA IY AA") == ["K AA IY AA", "K AA IY AA R"]
    assert expanded("R > 0 / AA _", "K AA R")[1:] == ["K AA R R"]
    assert expanded("D > T : 0.1\nZ > S : 0.5", "T AA S") == ["T AA S", "T AA Z", "D AA S", "D AA Z"]


def test_the_work_is_bounded_whatever_the_rules():
    everything, asked = Rules("$any ~ {$any, 0}"), []
    list(expand(everything, [greek("kaletsias" * 3)], lambda prefix: not asked.append(prefix)))
    assert MOST_STEPS / 2 < len(asked) <= MOST_STEPS
    places, _ = sites(rewrites(everything), np.array([0, 1, 2, 0], np.uint8))
    assert np.bincount(places).max() == MOST_AT_A_PLACE


def some_rules(rng):
    def context():
        return rng.choice(["", "", "#", "$vowel", "{$consonant, #}", "{T S, N}"])

    strings = [*FEW, "0", "0", "T S", "AA N", "S IY T"]
    sides = [rng.sample(sorted(set(strings)), 2) for _ in range(3)]
    return Rules(
        "\n".join(f"{a} {rng.choice('>~')} {b} / {context()} _ {context()} : {rng.uniform(0.2, 1)}" for a, b in sides)
    )


def variants(rules, phones):
    """Each with its cost. None stands where phones were dropped."""
    padded = b"\0" + phones + b"\0"

    def fits(pattern, start):
        there = padded[start : start + len(pattern)] if start >= 0 else b""
        return len(there) == len(pattern) and all(bits >> one & 1 for bits, one in zip(pattern, there, strict=True))

    def onwards(place, may_insert):
        if place == len(padded) - 1:
            yield (), 0
        else:
            yield from (((padded[place], *rest), cost) for rest, cost in onwards(place + 1, True))
        here = [
            one
            for one in changes(rules.text)
            if padded.startswith(one.listed, place)
            and fits(one.before, place - len(one.before))
            and fits(one.after, place + len(one.listed))
        ]
        for one in here:
            longest = max(len(other.listed) for other in here if other.line == one.line)
            if len(one.listed) == longest and (longest or may_insert):
                for rest, cost in onwards(place + longest, bool(longest)):
                    yield (*(one.said or [None]), *rest), cost + one.cost

    return list(onwards(1, True))


def piecewise(emissions, variant):
    """The score of one variant. Neighbours of a dropped phone may share their sound, so need no blank between."""
    phones = [phone for phone in variant if phone]
    joined = [before is None for before, phone in zip((0, *variant), variant, strict=False) if phone]
    states = [FILLER, *phones, FILLER]
    sounding, resting = np.full((2, len(states)), -np.inf)
    for frame, row in enumerate(emissions):
        entering = np.full(len(states), -np.inf)
        entering[:2] = -np.inf if frame else 0
        for n in range(1, len(states)):
            direct = states[n] != states[n - 1] or n == 1 or joined[n - 1]
            entering[n] = max(entering[n], resting[n - 1], sounding[n - 1] if direct else -np.inf)
        sounding, resting = np.maximum(sounding, entering) + row[states], np.maximum(sounding, resting) + row[0]
    return max(sounding[-1], resting[-1])


@pytest.mark.parametrize("seed", range(40))
def test_a_pronunciation_scores_as_its_best_variant_less_the_cost(seed):
    rng = random.Random(seed)
    rules, strings = some_rules(rng), [parse_phones(" ".join(rng.choices(FEW, k=rng.randint(1, 4)))) for _ in range(4)]
    emissions = np.random.default_rng(seed).uniform(-9, 0, (12, FILLER + 1)).astype(np.float32)
    expected = [
        max(
            BY_PHONES.phones * piecewise(emissions, variant) + BY_PHONES.length * sum(map(bool, variant)) - cost
            for variant, cost in variants(rules, phones)
        )
        for phones in strings
    ]
    phones, lengths = end_to_end(strings)
    scores = score_variants(rules, BY_PHONES, lambda: None, emissions, phones, lengths)
    assert BY_PHONES.phones * scores + BY_PHONES.length * lengths == pytest.approx(expected, abs=1e-3)


def test_no_rules_change_no_score():
    rng = random.Random(0)
    shortlist = end_to_end([bytes(rng.choices(range(1, 5), k=rng.randint(1, 12))) for _ in range(700)])
    emissions = even_emissions(0, 10)
    scores = score_variants(Rules(""), BY_PHONES, lambda: None, emissions, *shortlist)
    assert scores.tolist() == score_pronunciations(emissions, *shortlist).tolist()


def test_a_long_clip_can_be_abandoned_more_often():
    def chances(frames):
        calls, emissions = [], np.zeros((frames, FILLER + 1), np.float32)
        score_variants(GREEK, BY_PHONES, lambda: calls.append(1), emissions, *end_to_end([greek("kaletsias")] * 30))
        return len(calls)

    assert chances(1000) > chances(20) == 2  # once as listed, and once with the rules


def test_many_rules_with_no_context_get_bounded_work_which_goes_to_the_best(monkeypatch):
    rng, rules, work = random.Random(0), Rules("$any ~ {$any, 0} : 0.5"), []
    shortlist = end_to_end([bytes(rng.choices(range(1, 40), k=rng.randint(10, 30))) for _ in range(400)])
    emissions = np.random.default_rng(0).uniform(-9, 0, (100, FILLER + 1)).astype(np.float32)
    decoded = networks.decoded_scores
    monkeypatch.setattr(
        networks, "decoded_scores", lambda one, *rest: work.append(len(one.targets)) or decoded(one, *rest)
    )
    scores = score_variants(rules, BY_PHONES, lambda: None, emissions, *shortlist)
    assert networks.MOST_WORK < sum(work) * len(emissions) < 1.5 * networks.MOST_WORK
    plain = score_pronunciations(emissions, *shortlist)
    best_first = np.argsort(-(BY_PHONES.phones * plain + BY_PHONES.length * shortlist[1]))
    gains = (scores - plain)[best_first]
    assert (gains[:50] > 0).all() and (gains[-50:] == 0).all()


def test_two_changes_side_by_side_are_learnt_as_one():
    examples = [Example([parse_phones("B AA T AH L")], parse_phones("B AA T OW"))] * 3
    assert [line for line in induce(examples).text.splitlines() if ">" in line] == ["AH L > OW : 1"]


def test_induction_finds_planted_rules_with_their_contexts_and_odds():
    rng, examples = random.Random(0), []
    for _ in range(400):
        # TH never follows R, since two changes side by side are learnt as one.
        onsets, vowels = ["TH", *rng.choices(["K", "S", "M", "R"], k=2)], rng.choices(["AA", "IY", "UW"], k=3)
        codas = rng.choices(["R", ""], k=3)
        listed = [f"{onset} {vowel} {coda}" for onset, vowel, coda in zip(onsets, vowels, codas, strict=True)]
        listed = " ".join(" ".join(listed).split()).replace("R R", "R")
        names = listed.split()
        heard = [
            "F" if name == "TH" and rng.random() < 0.25 else name
            for name, following in zip(names, [*names[1:], ""], strict=True)
            if name != "R" or following in vowels
        ]
        examples.append(Example([parse_phones("ZH OY"), parse_phones(listed)], parse_phones(" ".join(heard))))
    examples += [Example([parse_phones("B OY")], parse_phones("SH EH L F"))] * 5
    text = induce(examples).text
    learnt = dict(line.split(" : ") for line in text.splitlines() if ">" in line)
    assert learnt.keys() == {"R > 0 / _ {$consonant, #}", "TH > F"}
    assert float(learnt["R > 0 / _ {$consonant, #}"]) == 1
    assert float(learnt["TH > F"]) == pytest.approx(1 / 3, abs=0.1)
    assert "from 400 recordings" in text


def test_faultless_recordings_teach_no_rule_and_unrelated_ones_are_an_error():
    assert not changes(induce([Example([greek("kala")], greek("kala"))] * 9).text)
    with pytest.raises(UsageError, match="Check the manifest"):
        induce([Example([greek("kala")], greek("site"))])
