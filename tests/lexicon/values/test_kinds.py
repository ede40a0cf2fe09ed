import random

import pytest

from phonodex.lexicon.values.characters import Arc, Lattice
from phonodex.lexicon.values.factors import FACTORS
from phonodex.lexicon.values.kind import Grade
from phonodex.lexicon.values.kinds import KINDS, column_kind, date_orders
from phonodex.lexicon.values.tokens import tokenize


def grade(kind, written, said):
    reading = KINDS[kind].read(tokenize(said.split()))
    return max(reading.compare(KINDS[kind].keys(written))).grade


SAME = {
    ("date", "1981-10-23"): "the 23rd of the 10th 81|October twenty-third, nineteen eighty one|23/10/1981|10-23-81|"
    "2310 1981|two three one oh eight one|1981-10-23|it's 23 Oct '81|23.10.19 81",
    ("date", "3 Feb 2005"): "oh three oh two oh five|third of February two thousand and five|3rd of the 2nd 2000 and 5|"
    "february third twenty oh five|2/3/2005|Thursday the third of February 2005",
    ("date", "11/25/1904"): "twenty fifth of November nineteen oh four|25 11 04|November 25 nineteen hundred and four",
    ("date", "Fri 16 Apr"): "friday the sixteenth of april|april sixteen",
    ("date", "1990-08-11 00:00:00"): "1100 890|eleven eight ninety",
    (
        "time",
        "7:45 AM",
    ): "quarter to eight|a quarter to 8 in the morning|seven forty five|7.45 a.m.|745|oh seven forty five",
    ("time", "15:35"): "twenty five to four|three thirty five pm|fifteen thirty five|1535",
    ("time", "12:00 PM"): "noon|midday|twelve o'clock|12|at twelve noon please",
    ("time", "00:10"): "ten past midnight|twelve ten am",
    ("time", "8:30"): "half past eight|half eight|eight thirty pm",
    ("time", "6:05 pm"): "six oh five|five past six in the evening",
    ("code", "W20 3RD"): "whiskey two zero three romeo delta|w20 3rd|double u twenty three are dee|"
    "my postcode is W 2 oh 3 R for Roger D as in dog|W203RD.",
    ("code", "TX-0044"): "T for Tommy x-ray dash double oh double four|tea ex 00 forty four",
    ("code", "B4 2BN"): "b four two b n|bravo for to bravo November|B4 2BN",
    ("code", "805512"): "eight hundred and five, five twelve|eight hundred five thousand five hundred twelve",
    (
        "phone",
        "+44 161 496 0007",
    ): "oh one six one four nine six triple oh seven|plus four four 161 496 0007|1614960007",
    ("phone", "0161 496 0007"): "+44 161 496 0007|01614960007",
    ("phone", "1-800-555-0111"): "one eight hundred five five five oh triple one|(800) 555-0111|+1 800 555 0111",
    ("email", "Mo_Ray7+x@mail.example.org"): "mo underscore ray seven plus x at mail dot example dot org|"
    "it's M O under score R A Y 7 plus X at mail.example.org",
}
NOT_SAME = {
    ("date", "1981-10-23"): "23 October 1982|24th of October 1981|23 10|October 1981|23 10 1881|Monday 23 October 1981",
    ("date", "1990-01-11"): "first of November 1990",
    ("date", "2001-11-11"): "1 11 2001|1 1 2001|11 November 2002",
    ("date", "Fri 16 Apr"): "monday the sixteenth of april|april sixth",
    ("time", "7:45 AM"): "quarter past eight|7:45 pm|quarter to seven|seven",
    ("code", "448217"): "4482170|44821|A448217|B 448217|448271|four four eight two one one seven",
    ("code", "AB12"): "A A B 1 2|AB 1 2 C|B12",
    ("code", "LS18 1UD"): "LS18 1UT|LS18|LS8 1UD",
    ("phone", "+44 161 496 0007"): "+33 161 496 0007|496 0007|0161 496 0070",
    (
        "email",
        "ann.lee@example.org",
    ): "ann dot lee at example dot com|jo ann dot lee at example dot org|annlee@example.org",
}


def rows(table):
    return [(*value, said) for value, ways in table.items() for said in ways.split("|")]


@pytest.mark.parametrize(("kind", "written", "said"), rows(SAME))
def test_a_value_is_the_same_however_it_is_said(kind, written, said):
    assert grade(kind, written, said) == Grade.SAME
    prefixes = KINDS[kind].read(tokenize(said.split())).prefixes()
    assert any(key.startswith(prefix) for key in KINDS[kind].keys(written) for prefix in prefixes)


@pytest.mark.parametrize(("kind", "written", "said"), rows(NOT_SAME))
def test_another_value_or_a_part_is_not(kind, written, said):
    assert grade(kind, written, said) < Grade.SAME


def test_a_slip_counts_for_more_than_another_value():
    keys = [KINDS["code"].keys(one)[0] for one in ("HG4 2BD", "HG4 2PD", "HG4 2RD", "YO7 9XL")]
    found = KINDS["code"].read(tokenize(["HG4", "2BD"])).compare(keys)
    assert [one.grade for one in found] == [Grade.SAME, Grade.NEAR, Grade.UNCLEAR, Grade.OTHER]
    assert grade("code", "JE7 5DW", "J E 7 V D W") == Grade.NEAR and grade("code", "JE7 5DW", "JE7 9DW") < Grade.NEAR
    assert [one.log_ratio for one in found] == sorted((one.log_ratio for one in found), reverse=True)


@pytest.mark.parametrize(
    ("kind", "said", "value"),
    [
        ("date", "this is June May born the sixth of March 1982 at LS3 9LS", "sixth of March 1982"),
        ("date", "Ann Lee 07 08 69", "07 08 69"),
        ("date", "Ann Lee LS18 1UT", None),
        ("date", "May Second Chance", "May Second"),
        ("date", "Ann May 1 10 56", "1 10 56"),
        ("date", "April Smith", None),
        ("code", "Mike Ray postcode L S three nine L S thanks", "L S three nine L S"),
        ("code", "Mike Victor", None),
        ("time", "Ann Lee at ten to five please", "ten to five"),
        ("phone", "Ann Lee on 0161 496 double oh 07 thanks", "0161 496 double oh 07"),
        ("email", "Ann Lee ann dot lee at example dot co dot uk thanks", "ann dot lee at example dot co dot uk"),
        ("email", "Ann Lee at reception", None),
    ],
)
def test_a_value_is_found_among_other_words(kind, said, value):
    words = said.split()
    tokens = tokenize(words)
    found = [" ".join(words[tokens[start].start : tokens[end - 1].end]) for start, end, _ in KINDS[kind].find(tokens)]
    assert found == ([value] if value else [])


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("date", "1981-10-23|5/21/2027|June 9, 2027|Tue 13 Jul|unknown|19811023|"),
        ("time", "9:15 AM|14:30|4pm"),
        ("phone", "(202) 555-0143|+44 20 7946 0018|07700900123"),
        ("code", "LS3 9LS|SW1A 1AA|1234 AB|448217|BK-77Q4|(202) 555-0143|90210-1234"),
        ("email", "a@example.com|B.C@example.org"),
        *(
            ("", one)
            for one in ("Sales|Support", "Ward 7B|Room 12", "10 MG|20 MG", "12.50|3.99", "1|2", "May|June", "")
        ),
        ("", "2027-03-04 09:30|2027-03-04 10:15"),
    ],
)
def test_a_columns_kind_is_found_from_its_contents(kind, column):
    assert column_kind(column.split("|")) == kind


def test_the_order_of_day_and_month_is_proved_or_unclear():
    assert date_orders(["2001-03-04", "4 March 2001", "03/03/2001"]) == {}
    assert date_orders(["03/04/2001", "25/04/2001"]) == {"": "03/04/2001", "dmy": "25/04/2001"}
    assert KINDS["date"].keys("03/04/2001", "mdy") == KINDS["date"].keys("March 4, 2001")


def slow_distance(heard, key):
    def between(a, b):
        if not a or not b:
            return FACTORS.stray_character * len(a) + FACTORS.lost_character * len(b)
        changed = FACTORS.other_character * (a[0] != b[0]) + between(a[1:], b[1:])
        return min(changed, FACTORS.stray_character + between(a[1:], b), FACTORS.lost_character + between(a, b[1:]))

    def cut(count):
        return count and FACTORS.lost_end + FACTORS.character * count

    ends = range(len(key) + 1)
    return min(cut(a) + between(heard, key[a:b]) + cut(len(key) - b) for a in ends for b in ends[a:])


def test_the_kernel_agrees_with_a_slow_edit_distance():
    rng = random.Random(0)

    def text(least, most):
        return "".join(rng.choices("w167", k=rng.randint(least, most)))  # no two of these sound alike

    for _ in range(30):
        slots = [[(text(1, 2), rng.random()) for _ in range(2)] for _ in range(2)]
        heard = Lattice(tuple(Arc(at, at + 1, *one) for at, slot in enumerate(slots) for one in slot))
        keys = [text(1, 4) for _ in range(3)]
        slow = [min(x + y + slow_distance(a + b, key) for a, x in slots[0] for b, y in slots[1]) for key in keys]
        assert heard.costs(keys).tolist() == pytest.approx(slow, abs=1e-4)


def test_no_words_raise():
    rng = random.Random(1)
    words = (
        "double oh u for as in at dot . - + plus twenty first hundred and thousand may 2000 07 3rd é ٣ x ray to past"
    )
    for _ in range(300):
        said = rng.choices(words.split(), k=rng.randint(0, 8))
        tokens = tokenize(said)
        for kind in KINDS.values():
            assert all(0 <= start < end <= len(tokens) for start, end, _ in kind.find(tokens))
            keys = [*kind.keys(" ".join(said)), *kind.keys("2001-03-04"), *kind.keys("9:30")]
            if reading := kind.read(tokens):
                assert len(reading.compare(keys)) == len(keys)
