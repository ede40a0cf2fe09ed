import json
import random
from decimal import Decimal
from pathlib import Path

import pytest
from hassil import Intents
from hassil.sample import sample_intents

from phonodex import Grammar
from phonodex.errors import UsageError
from phonodex.features.grammars.grammar import as_grammar, automaton_of
from phonodex.features.grammars.syntax.automaton import FINAL, MAX_RECURSION
from phonodex.features.grammars.syntax.expressions import Open
from phonodex.features.grammars.syntax.ranges import number_said
from phonodex.languages.en.numbers import cardinal


def sentences(grammar, most_words=12):
    automaton = automaton_of(grammar)
    found, seen, waiting = set(), set(), [(start, ()) for start in automaton.starts]
    while waiting:
        state, words = at = waiting.pop()
        if at in seen or len(words) > most_words:
            continue
        seen.add(at)
        if state == FINAL:
            found.add(" ".join(words))
        waiting += [(to, (*words, arc) if isinstance(arc, str) else words) for arc, to in automaton.states[state]]
    return found


def document(*templates, **more):
    return {"language": "en", "intents": {"do": {"data": [{"sentences": list(templates)}]}}, **more}


def templates(*given, **more):
    return Grammar(json.dumps(document(*given, **more)))


def size(grammar):
    return sum(map(len, automaton_of(grammar).states))


def random_template(rng, depth):
    # hassil's sampler, unlike its matcher, joins a permutation within a group to the word beside it.
    def part():
        kind = rng.choice([0, 1, 2, 3, 4, 6, *[5] * (depth == 2)]) if depth else 0
        if kind < 3:
            return rng.choice(["on", "light", "s", "de"])
        inner = [random_template(rng, depth - 1) for _ in range(2)]
        return (f"({'|'.join(inner)})", f"[{inner[0]}]", f" ({';'.join(inner)}) ", "<rule>")[kind - 3]

    return rng.choice(["", " ", " "]).join(part() for _ in range(rng.randint(1, 2)))


@pytest.mark.parametrize("seed", range(40))
def test_a_template_makes_the_sentences_that_hassil_makes(seed):
    given = document(f"go {random_template(random.Random(seed), 2)}", expansion_rules={"rule": "(up|down)[ward]"})
    expected = {" ".join(text.split()) for _, text in sample_intents(Intents.from_dict(given))}
    assert sentences(Grammar(json.dumps(given)), 100) == expected


@pytest.mark.parametrize(
    ("first", "last", "step"),
    [(0, 0, 1), (0, 130, 1), (-25, 25, 5), (-7, -3, 2), (7, 2500, 7), (1000, 10000, 100), (999_990, 1_001_020, 13)],
)
def test_a_range_says_its_numbers_and_no_others(first, last, step):
    said = sentences(templates("{n}", lists={"n": {"range": {"from": first, "to": last, "step": step}}}), 20)
    numbers = range(first, last + 1, step)
    assert {number_said(words.split()) for words in said} == set(numbers)
    assert {cardinal(number, british=british) for number in numbers if number >= 0 for british in (0, 1)} <= said


def test_the_other_ways_to_say_a_number():
    lists = {"n": {"range": {"from": -3, "to": 1905, "fractions": "halves"}}}
    said = sentences(templates("{n}", lists=lists), 4)
    for words, number in {
        "nineteen oh five": "1905",
        "eighteen twenty one": "1821",
        "twelve hundred": "1200",
        "a hundred and five": "105",
        "two and a half": "2.5",
        "minus two point five": "-2.5",
    }.items():
        assert words in said
        assert number_said(words.split()) == Decimal(number)


def test_lists_and_ranges_add_up_and_never_multiply():
    names = [f"name{first}{second}" for first in "abcdefghijklmnopqrst" for second in "abcdefghijklmnopqrst"]
    lists = {"who": {"values": names}, "n": {"range": {"from": 1, "to": 1_500_000_000}}}
    assert size(templates("pay {who} {n} and {who:other} {n:more}", lists=lists)) < 5000


def test_a_permutation_does_not_list_its_orders():
    assert size(templates("(a;b;c;d;e;f;g;h)")) < 3000  # there are 40,320


def test_files_share_rules_and_join_lists(tmp_path):
    (tmp_path / "_common.yaml").write_text("expansion_rules: {turn: (turn|switch)}\nlists: {state: {values: [on]}}")
    (tmp_path / "HassTurn").mkdir()
    (tmp_path / "HassTurn" / "one.yaml").write_text(
        "data:\n- sentences: ['<turn> {state}']\nlists: {state: {values: [off]}}\nresponses: {x: '{{ y }}'}"
    )
    assert sentences(Grammar.load(tmp_path)) == {"turn on", "turn off", "switch on", "switch off"}


def test_an_items_own_rule_hides_the_shared_one():
    items = [{"sentences": ["a <x>"], "expansion_rules": {"x": "own"}}, {"sentences": ["b <x>"]}]
    given = {"intents": {"do": {"data": items}}, "expansion_rules": {"x": "shared"}}
    assert sentences(Grammar(json.dumps(given))) == {"a own", "b shared"}


def test_only_a_catalogue_slot_in_use_needs_a_catalogue():
    lists = {"who": {"catalogue": True}, "any": {"wildcard": True}}
    assert not templates("say {any}", lists=lists).needs_catalogue
    assert templates("call {who}", lists=lists).needs_catalogue
    templates("call {who}", lists=lists).require_own_lists()
    with pytest.raises(UsageError, match="line 1: the slot area has no list"):
        templates("clean {area}").require_own_lists()


def test_a_fraction_is_added_to_each_whole_number():
    said = sentences(templates("{n}", lists={"n": {"range": {"from": -1, "to": 2, "fractions": "halves"}}}))
    assert {number_said(words.split()) for words in said} == {-1, *(Decimal(halves) / 2 for halves in range(6))}


def test_a_hyphen_that_joins_a_word_to_a_slot_is_dropped():
    made = sentences(templates("wait {1..1:n}( |-)minute[s]", "pre-{2..2:n}", "twenty( |-)one"))
    assert made == {"wait one minute", "wait one minutes", "pre two", "twenty one", "twenty-one"}


def test_escapes_and_captures():
    grammar = templates(r"a \(b\) {@x} {x:@y}", lists={"x": {"values": ["c"]}})
    assert sentences(grammar) == {"a (b) c c"}
    assert {arc.name for arcs in automaton_of(grammar).states for arc, _ in arcs if isinstance(arc, Open)} == {"x", "y"}


def test_a_group_of_domains():
    def domains(group, **more):
        files = {"On/named.yaml": f"data: [{{sentences: ['start {{name}}'], name_domains: {group}}}]"}
        return automaton_of(Grammar(files | more)).intents[0].requires["domain"]

    assert {"light", "switch"} < set(domains("default"))
    assert domains("cover") == ("cover",)
    groups = "On: {slot_combinations: {named: {name_domain_groups: {default: [valve]}}}}"
    assert domains("default", groups=groups) == ("valve",)


def test_speech_to_phrases_form():
    grammar = Grammar("""
    language: en
    lists: {drink: [tea, cocoa]}
    wildcards: [item]
    data:
      - "make {drink}"
      - "wait {minutes}"
      - {sentences: ["dim {name}", "note {item}"], domains: [light], light_supports_brightness: true}
    """)
    assert {"make tea", "make cocoa", "wait forty two", "dim", "note"} < sentences(grammar)
    assert automaton_of(grammar).intents[-1].requires == {"domain": ("light",), "light_supports_brightness": ("true",)}


def test_jsgf():
    grammar = Grammar(
        """#JSGF V1.0 UTF-8 en;
        grammar com.acme.test; /** a comment; with <signs> */
        public <a> = /2/ go <way>+ {way} | /0/ never | /1.5f/ "New York" [<NULL> now | <VOID> then]; // so
        <way> = up | <test.other>;
        <other> = down;"""
    )
    ways = {"go up", "go down", "go up up", "go up down", "go down up", "go down down"}
    assert sentences(grammar, 3) == ways | {"New York", "New York now"}


def test_recursion_is_a_loop_at_the_end_and_bounded_elsewhere():
    assert len(sentences(Grammar("public <a> = x [<a>];"), 30)) == 30
    assert len(sentences(Grammar("public <a> = [<a>] x;"), 30)) == MAX_RECURSION + 1
    assert sentences(templates("<a>", expansion_rules={"a": "x [<a> y]"}), 5) == {"x", "x x y", "x x x y y"}


def test_an_import_is_read_from_disk_only_by_load(tmp_path, monkeypatch):
    (tmp_path / "polite.gram").write_text("grammar com.acme.polite; public <thanks> = thank you;")
    text = "grammar main;\nimport <com.acme.polite.*>;\npublic <stop> = stop <thanks>;"
    (tmp_path / "main.gram").write_text(text)
    monkeypatch.chdir(tmp_path)
    loaded = Grammar.load("main.gram")
    assert sentences(loaded) == sentences(Grammar(dict(loaded.files))) == {"stop thank you"}
    with pytest.raises(UsageError, match=r"main\.gram, line 2: .* was not given"):
        Grammar({"main.gram": text})


START = "intents:\n  do:\n    data:\n      - sentences:\n          - fine\n"
DOUBLING = "".join(f"<r{n}> = <r{n + 1}> <r{n + 1}>;" for n in range(40))
ALIASES = "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}], " for n in range(30))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (START + "          - turn (on\n", 6, r'"\(" is never closed'),
        (START + "          - turn on]\n", 6, "closes nothing"),
        (START + "          - turn ()\n", 6, "empty brackets"),
        (START + "          - turn <it>\n", 6, "rule <it> is not defined"),
        (START + "          - turn {it}\n", 6, "list {it} is not defined"),
        (START + "          - {it}\n", 6, "Put quotes"),
        (START + "          - [the] light\n", 6, "bad YAML"),
        (START + "          - a\x00\n", 6, "not text"),
        (START + "          - a {9..1:n}\n", 6, "goes upward"),
        (START + "          - a {n}\nlists:\n  n:\n    range: {from: 1, to: many}\n", 9, 'number for "to"'),
        (START + "          - a {n}\nlists:\n  n:\n    value: [x]\n", 9, 'needs "values"'),
        (START + "          - a {n}\nlists:\n  n:\n    catalogue: true\n    were: {a: b}\n", 10, 'not "were"'),
        (START + "          - a {n}\nlists:\n  n:\n    catalogue: true\n    where: {a: '{b}'}\n", 10, 'slot "b"'),
        (START + "          - a <r>\nexpansion_rules:\n  r: <r> b\n", 6, "never end"),
        (START + "          - (" + ";".join("abcdefghijklmnopqrstuvwxyz") + ")\n", 6, "too large"),
        (START + "          - a " + "(" * 900 + "b" + ")" * 900, 6, "too deep"),
        (START + "lists: !include https://example.com/lists.yaml\n", 6, "refused"),
        (START + "language: tr\n", 6, "this release has only en"),
        (START + "intents: {}\n", 6, "twice"),
        (START + "x: " + "[" * 50_000, 6, "nest"),
        (START + "x: {a0: &a0 [b], " + ALIASES + "}", 6, "too large"),
        ("intents:\n  do:\n    sentences: [a]\n", 3, 'needs "data"'),
        ("just words", 1, "neither YAML"),
        ("", 1, "no sentence"),
        ("#JSGF V1.0;\n<a> = b;", 1, "no sentence"),
        ("#JSGF V1.0;\nimport <https://example.com/g.gram>;", 2, "nothing from a URL"),
        ("#JSGF V1.0;\npublic <a> = b\npublic <c> = d;", 3, "lack its"),
        ("#JSGF V1.0;\n\npublic <a> = (b | c;", 3, r'expected "\)"'),
        ("#JSGF V1.0;\npublic <a> = b\n <c>;", 3, "not defined"),
        ("#JSGF V1.0;\npublic <a> = /1/ b | c;", 2, "each needs one"),
        ("#JSGF V1.0;\npublic <a> = b <a>;", 2, "never end"),
        ("#JSGF V1.0;\npublic <a> = b" + "+" * 5000 + ";", 2, "too deep"),
        ("#JSGF V1.0;\n/* open", 2, "never closed"),
        ("#JSGF V1.0;\npublic <a> = <r0>; <r40> = x;" + DOUBLING, 2, "too large"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_wrong_grammar_is_named_by_its_line(text, line, cause, monkeypatch):
    monkeypatch.setattr("phonodex.features.grammars.syntax.expressions.MAX_STEPS", 20_000)  # to fail sooner
    with pytest.raises(UsageError, match=rf"^mine, line {line}: .*{cause}") as raised:
        Grammar({"mine": text})
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize("example", ["coffee.yaml", "travel.yaml", None])
def test_damage_never_gives_another_error(example):
    rng = random.Random(0)
    text = 'grammar g; public <a> = /1/ [b "c d"]* {t=1} | /2/ <1..9> {n} <CATALOGUE:k={n}> <e>; <e> = (f | <a>)+;'
    text = (Path(__file__).parents[3] / "examples" / example).read_text() if example else text
    refused = 0
    for _ in range(150):
        at = rng.randrange(len(text))
        try:
            Grammar(text[:at] + rng.choice([*"()[]{}<>|;:-*&!\"'\\/ \n\ud800", ""]) + text[at + rng.randrange(3) :])
        except UsageError:
            refused += 1
    assert 20 < refused < 150


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("text", ["#JSGF V1.0;\r\npublic <a> = a café;\r\n", "data:\r\n- a café\r\n"])
def test_a_file_as_windows_saves_it(tmp_path, text, encoding):
    (tmp_path / "grammar").write_bytes(text.encode(encoding))
    assert sentences(Grammar.load(tmp_path / "grammar")) == {"a café"}


def test_what_is_not_a_grammars_file(tmp_path):
    (tmp_path / "latin.yaml").write_bytes("intents:\n привет всем: 1".encode("cp1251"))
    (tmp_path / "empty").mkdir()
    for given, cause in (
        (tmp_path / "none.yaml", "cannot read the grammar"),
        (tmp_path / "latin.yaml", "line 2: this is not UTF-8"),
        (tmp_path / "empty", "holds no grammar"),
        ("https://example.com/g.yaml", "not read from a URL"),
        ("intents:\n  a: b", r"pass Grammar\(text\)"),
    ):
        with pytest.raises(UsageError, match=cause):
            as_grammar(given)
