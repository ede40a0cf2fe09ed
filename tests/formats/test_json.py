import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import EntryError
from phonodex.formats.catalogues.json_form import entry_from_json, entry_to_json
from phonodex.formats.export import write_entries
from phonodex.formats.options import ReadOptions
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.phones import PHONES

seeded = settings(derandomize=True, deadline=None, max_examples=60)


PLACES = [{"id": "007", "name": "Leeds", "weight": 2}, {"id": 8, "name": "York"}]
FORMS = {
    "array": json.dumps(PLACES),
    "indented": json.dumps(PLACES, indent=2),
    "lines": "\n\n".join(map(json.dumps, PLACES)),
    "one after another": "\n".join(json.dumps(place, indent=2) for place in PLACES),
    "wrapped": json.dumps({"name": "Towns", "errors": [], "data": PLACES, "count": 2}),
    "by id": '{"007": {"name": "Leeds", "weight": 2}, "8": {"name": "York"}}',
    "rows": '[["id", "text", "weight"], ["007", "Leeds", 2], [8, "York", null]]',
    "utf-16": json.dumps(PLACES).encode("utf-16"),
}


@pytest.mark.parametrize("form", FORMS)
def test_json_forms(read, form):
    assert read(FORMS[form]) == [Entry("Leeds", id="007", weight=2), Entry("York", id="8")]


def test_json_values_stay_as_written(read):
    [entry] = read('{"text": 1.50, "price": 1.10, "tags": ["a", 1e3], "ok": true, "none": null}')
    assert entry == Entry("1.50", fields={"price": "1.10", "tags": '["a", 1e3]', "ok": "true"})
    assert {type(value) for value in (entry.text, entry.id, *entry.fields.values())} == {str}


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('{"text": "b"', "not JSON"),
        ('{"id": "1", "city": "Leeds"}', "--text-column"),
        ('{"text": "b", "text": "c"}', "twice"),
        ('{"text": ["b"]}', "string"),
        ('{"text": NaN}', "string"),
        ('{"text": "\\ud800"}', "Unicode"),
        ('{"text": "b", "weight": true}', "not a number"),
        ('{"text": "b", "pronunciations": [{"phone": "B"}]}', "phones"),
        ('{"text": "b", "x": ' + "[" * 70 + "]" * 70 + "}", "nested"),
        pytest.param("[" * 100_000, "nested", id="deep"),
        ("null", "an entry is"),
    ],
)
def test_bad_json_line_costs_only_itself(read, line, reason):
    first, bad, last = read(f'{{"text": "a"}}\n{line}\n{{"text": "z"}}\n')
    assert (first, last, bad.line, bad.raw) == (Entry("a"), Entry("z"), 2, line)
    assert reason in bad.reason


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[\n"a",\n"b"', "line 3.*end of the file"),
        ('[\n"a"\n"b"]', "line 3.*expecting ','"),
        ('{"a": ["x"], "b": ["y"]}', "--sheet"),
        ('{"text": ["x"], "weight": [2]}', "columns"),
        ('{"text": {"0": "x"}, "weight": {"0": 2}}', "column"),
        ('{"Leeds": 5, "York": 6}', "no key"),
    ],
)
def test_json_faults(read, content, message):
    with pytest.raises(EntryError, match=message):
        read(content)


def test_sheet_chooses_a_json_list(read):
    assert read('{"a": ["x"], "b": ["y"]}', sheet="b") == [Entry("y")]


@pytest.mark.parametrize("shape", ["array", "wrapped", "by id"])
def test_json_longer_than_any_limit_on_one_line(read, shape):
    entries = [{"text": f"t{number}", "note": "x" * 2000} for number in range(1500)]
    document = {"array": entries, "wrapped": {"n": 1, "data": entries}, "by id": {one["text"]: one for one in entries}}
    assert read(json.dumps(document[shape])) == [entry_from_json(one) for one in entries]


TEXTS = st.text(st.characters(codec="utf-8", exclude_characters="\0") | st.sampled_from("='\"-,\r\n "), max_size=8)
NAMES = TEXTS.filter(str.strip)
SAID = st.builds(
    Pronunciation,
    st.lists(st.sampled_from(PHONES[1:]), min_size=1, max_size=4).map(" ".join),
    st.floats(1e-9, 1),
    st.booleans(),
)
ENTRIES = st.lists(
    st.builds(
        Entry,
        NAMES,
        id=NAMES,
        aliases=st.lists(NAMES, max_size=2),
        pronunciations=st.lists(SAID, max_size=2),
        weight=st.floats(0, 1e30),
        fields=st.dictionaries(TEXTS | st.sampled_from(["text", "id", "fields", "fields.x"]), TEXTS, max_size=2),
    ),
    max_size=3,
)


def written(entries, format, *pronunciations):
    out = io.StringIO()
    write_entries(entries, out, format, *pronunciations)
    return out.getvalue()


@seeded
@given(ENTRIES)
def test_json_lines_round_trip_everything(read, entries):
    assert read(written(entries, "jsonl")) == entries
    assert [entry_from_json(entry_to_json(entry)) for entry in entries] == entries


@seeded
@given(ENTRIES, st.integers(1, 9), st.sampled_from([None, 1]))
def test_json_array_is_the_same_in_any_chunks(entries, size, indent):
    from phonodex.formats.catalogues.json_rows import json_rows

    text = json.dumps([*map(entry_to_json, entries)], indent=indent)
    chunks = (text[at : at + size] for at in range(0, len(text), size))
    assert [row.entry for row in json_rows(chunks, ReadOptions(), print)] == entries


@seeded
@given(ENTRIES)
def test_csv_round_trips_texts_ids_and_weights(read, entries):
    assert [(e.text, e.id, e.weight) for e in read(written(entries, "csv"))] == [
        (e.text, e.id, e.weight) for e in entries
    ]


@seeded
@given(st.lists(st.text("ab;|\r\n \"[]\\,='", min_size=1, max_size=6).filter(str.strip), max_size=3))
def test_csv_round_trips_any_aliases(read, aliases):
    entry = Entry("Tom and Jerry", aliases=aliases)
    assert read(written([entry], "csv")) == [entry]


def test_csv_round_trips_fields_that_are_named_like_special_columns(read):
    names = ["Middle Name", "Suffix", "Preferred name", "Phonetic first name", "Password", "Option1 Value", "Title"]
    entry = Entry("Ann Lee", weight=2, fields=dict.fromkeys(names, "Jr"))
    assert read(written([entry], "csv")) == [entry]


def test_csv_holds_no_formula(read):
    entry = Entry("=1+1", id="@a", aliases=["+x"], fields={"text": "-x", "lon": "-3.5", "=k": "'=y"})
    content = written([entry], "csv")
    assert content.splitlines() == [
        "id,text,weight,aliases,pronunciations,fields.text,lon,'=k",
        "'@a,'=1+1,1,'+x,,'-x,-3.5,''=y",
    ]
    assert read(content) == [entry]


def test_kaldi_export():
    entries = [Entry("New York", id="1"), Entry("New York", id="2")]
    said = [Pronunciation("N UW Y AO R K"), Pronunciation("N Y UW Y AO K", 0.5)]
    assert written(entries, "kaldi", lambda _: said) == "New_York N UW Y AO R K\nNew_York N Y UW Y AO K\n"
    assert written(entries, "kaldi-p", lambda _: said) == "New_York 1.0 N UW Y AO R K\nNew_York 0.5 N Y UW Y AO K\n"
    with pytest.raises(EntryError, match="no pronunciation"):
        written(entries, "kaldi")
