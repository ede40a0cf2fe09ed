import math
import pickle
import random
import re

import pytest

from phonodex import Options, Rules
from phonodex.errors import UsageError
from phonodex.formats.rules import shipped_names
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.rules import MAX_CHARACTERS, changes


def pairs(text):
    return {(format_phones(one.listed), format_phones(one.said)) for one in changes(text)}


def test_an_arrow_goes_one_way_and_a_tilde_every_way():
    assert pairs("TH > F") == pairs("th -> f") == pairs("TH→F") == {("TH", "F")}
    assert pairs("M ~ N ~ 0") == {("M", "N"), ("N", "M"), ("M", ""), ("", "M"), ("N", ""), ("", "N")}


def test_classes_hold_phones_strings_and_other_classes():
    text = "$soft_c = T S, CH\n$all = {$soft_c, S}\nK {AH, 0} > $all / $soft_c _"
    assert pairs(text) == {(listed, said) for listed in ("K AH", "K") for said in ("T S", "CH", "S")}
    assert pairs("$vowel = AA, IY\n$vowel > AH") == {("AA", "AH"), ("IY", "AH")}


def test_a_weight_is_a_cost_and_is_one_by_default():
    assert [one.cost for one in changes("T > D : 0.25\nS > Z")] == [pytest.approx(math.log(4)), 0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("AX > AH", 'unknown phone "AX".*AH'),
        ("T > D / $stop _", r"unknown class \$stop"),
        ("T D", 'needs one ">"'),
        ("T > D > S", 'needs one ">"'),
        ("T > D ~ S", 'needs one ">"'),
        ("T >", "Write 0"),
        ("T > T", "changes nothing"),
        ("T > D / AA", 'one "_"'),
        ("T > D / _ AA _", 'one "_"'),
        ("T > D / AA # _", "beyond"),
        ("T > #", "belongs in a context"),
        ("T > D # flapping", "comment needs a line"),
        ("T > D / _ AA # flapping", "comment needs a line"),
        ("T > D : 0.5 # flapping", "comment needs a line"),
        ("T > {D, S", "out of place"),
        ("T > D, S", "out of place"),
        ("T > {D,}", "empty member"),
        ("T > D D D D D", "over 4 phones"),
        ("$stop = P T K", "commas"),
        ("stop = P, T", "cannot name a class"),
        ("$nasal = NG", "twice"),
        ("$any $any > $any $any", "over 50000 strings"),
        ("$any $any > {T, D}", "over 2000 changes"),
        *((f"T > D : {weight}", "weight") for weight in ("0", "1.5", "-1", "nan", "inf", "often", "")),
    ],
)
def test_a_bad_line_is_named_with_its_cause(line, cause):
    with pytest.raises(UsageError, match=f"^rules, line 4: .*{cause}"):
        Rules(f"# a comment\r\n$nasal = M, N\r\n\r\n{line}\r\nS > Z")


def test_any_text_gives_rules_or_a_usage_error():
    rng, outcomes = random.Random(0), set()
    marks = ["T", "AA", "T", "0", "#", "$vowel", "$a", ">", ">", "~", "/", "_", ":", "0.5", "{", "}", ",", "=", "\n"]
    for _ in range(3000):
        try:
            outcomes.add(bool(changes(" ".join(rng.choices(marks, k=rng.randint(1, 7))))))
        except UsageError as error:
            outcomes.add(re.match(r"line \d", str(error))[0][:4])
    assert outcomes == {True, False, "line"}


def test_rules_load_from_a_file_or_by_name(tmp_path):
    (tmp_path / "own").write_text("TH > F\n", encoding="utf-8-sig")
    assert Rules.load(tmp_path / "own") == Rules("TH > F\n") == pickle.loads(pickle.dumps(Rules("TH > F\n")))
    assert shipped_names() == ["non-rhotic"]
    assert ("R", "") in pairs(Rules.load("non-rhotic").text)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "non-rhotic"), (b"\xff\xfe\0\xd8", "UTF-8"), (b"\nT", "line 2"), (b"#" * (MAX_CHARACTERS + 1), "limit")],
    ids=["absent", "binary", "wrong", "long"],
)
def test_a_bad_file_is_named(tmp_path, content, cause):
    if content:
        (tmp_path / "own").write_bytes(content)
    with pytest.raises(UsageError, match=f"own.*{cause}"):
        Rules.load(tmp_path / "own")


def test_options_take_only_rules_and_known_networks():
    with pytest.raises(UsageError, match=r"Rules\.load"):
        Options(rules="non-rhotic")
    with pytest.raises(UsageError, match="tree, list, dawg"):
        Options(network="graph")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-8-sig", "cp1252"])
def test_a_file_is_read_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "own").write_bytes('# José\r\n\r\n"$nasal = M, N"\r\nT > 0 / $nasal _\r\n'.encode(encoding))
    assert Rules.load(tmp_path / "own") == Rules("# José\n\n$nasal = M, N\nT > 0 / $nasal _\n")
