import csv
import gzip
import io
import sys
import types

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import EntryError, UsageError
from phonodex.formats import byte_source
from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import Row
from phonodex.lexicon.entry import Entry

seeded = settings(derandomize=True, deadline=None, max_examples=60)


CLEAN = 'id,text,weight,city\n007,José Núñez,1234.5,Málaga\n12,"Smith, John",20,Leeds\n'
ENTRIES = [
    Entry("José Núñez", id="007", weight=1234.5, fields={"city": "Málaga"}),
    Entry("Smith, John", id="12", weight=20, fields={"city": "Leeds"}),
]
SEMICOLONS = "id;text;weight;city\n007;José Núñez;1.234,5;Málaga\n12;Smith, John;20;Leeds\n"
FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "dos end": CLEAN + "\x1a",
    "semicolons": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "bars": SEMICOLONS.replace(";", "|"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": "Customers, 2024\nName of report\n\n" + CLEAN,
    "padded title": "Name;;;\n;;;\n" + SEMICOLONS,
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "header case": CLEAN.replace("id,text,weight", "ID, Name ,WEIGHT"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "excel text": CLEAN.replace("007", '="007"'),
    "joined": CLEAN.replace("12,", "\ufeffid,text,weight,city\n12,"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()) + b"\0\0",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_catalogue(read, form):
    assert read(FORMS[form]) == ENTRIES


def test_clean_file_gives_no_warning(read, caplog):
    assert read(CLEAN) == ENTRIES
    assert not caplog.text


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", types.SimpleNamespace(buffer=io.BytesIO(FORMS["gzip"])))
    assert list(read_rows("-")) == [Row(2, ENTRIES[0]), Row(3, ENTRIES[1])]


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
@pytest.mark.parametrize(
    "lines",
    [
        ["Smith, John", "Doe, Jane"],
        ["Word, Sam", "Last, James", "Doe, Jane"],
        ["VITAMIN D", "PLAN B", "MALCOLM X", "JOHN F KENNEDY"],
        ["VITAMIN D", "PLAN B"],
        ["BMW X 5 M", "AUDI A 4 S", "KIA EV 6 GT"],
        ["Li Ng", "Jo Ey"],
        ["age", "name", "text", "weight"],
        ["first", "second"],
        ['"Weird Al" Yankovic', '12" single', "#1 Crush", "1,000 Islands"],
        ["[1999] Remaster", "<3", "007"],
    ],
)
def test_list_stays_whole(read, lines, name):
    assert read("\n".join(lines), name) == [Entry(line) for line in lines]


def test_first_line_name_is_a_header_only_when_that_is_known(read):
    content = "Name\nSmith, John\nDoe, Jane\n"
    people = [Entry("Smith, John"), Entry("Doe, Jane")]
    assert read(content, "a.csv") == read(content, header=True) == people
    assert read(content, header=False) == read(content, format="list") == [Entry("Name"), *people]
    with pytest.raises(EntryError, match=r"line 1.*--header or --no-header"):
        read(content, "a.txt")


def test_one_column_keeps_a_cell_of_two_lines(read):
    assert read('name\n"a\nb"\nc\n', "a.csv") == [Entry("a\nb"), Entry("c")]


@pytest.mark.parametrize(
    ("content", "options", "entry"),
    [
        ("Title,First Name,Last Name\nDr,Ada,Byron", {}, Entry("Ada Byron", fields={"Title": "Dr"})),
        ("Surname,Name\nByron,Ada", {}, Entry("Ada Byron")),
        ("Name,Given Name,Family Name\nAda B,,", {}, Entry("Ada B")),
        ("First Name,Last Name,Company\n,,Acme", {}, Entry("Acme", fields={"Company": "Acme"})),
        ("id,product\n1,Tea", {}, Entry("Tea", id="1")),
        ("a;b;c\nx;y;z", {"text_columns": ("C", "a"), "id_column": "2"}, Entry("z x", id="y")),
        ("name,weight\nTea,2 kg", {"weight_column": ""}, Entry("Tea", fields={"weight": "2 kg"})),
        ("Leeds\t5\nname\t6", {"text_columns": ("1",), "weight_column": "2"}, Entry("Leeds", weight=5)),
        ("Leeds,UK", {"header": False}, Entry("Leeds", fields={"2": "UK"})),
        ("text,aliases,ipa\nTea,cha|brew,tiː", {}, Entry("Tea", aliases=["cha", "brew"], pronunciations=["T IY"])),
        ("text\tpronunciation\nTea\tT IY1", {}, Entry("Tea", pronunciations=["T IY"])),
        ('text,id\n"say \\"hi\\", Bo",1', {}, Entry('say "hi", Bo', id="1")),
    ],
)
def test_columns(read, content, options, entry):
    assert read(content, **options)[0] == entry


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Leeds\t5\nYork\t6", {}, "--text-column"),
        ("name\t5\nYork\t6", {}, "--text-column"),
        ("Leeds,L IY D Z\nYork,Y AO R K", {}, "--text-column"),
        ("id,city,country\n1,Leeds,UK", {}, '--text-column one of "id", "city"'),
        ("text,id\na,1", {"weight_column": "w"}, 'no column "w" for --weight-column'),
        ("text weight\nLeeds 5", {}, "--separator"),
        ("text,text\na,b", {}, "2 columns are called"),
        ("a,b\nc,d", {"text_columns": ("1",)}, "--header or --no-header"),
        ("text;weight\na;1.234", {}, "line 2.*1.234 or 1234.*--decimal"),
        ('text,weight\na,"1,234"', {}, "line 2.*1234 or 1.234.*--decimal"),
        ("text\nМосква".encode("cp1251"), {}, "line 2.*--encoding"),
        ("text\nJosé".encode("mac-roman"), {}, "--encoding"),
        ("text\nJosé".encode("cp850"), {}, "--encoding"),
        ("text\nWałęsa".encode("cp1250"), {}, "--encoding"),
        ("text\n禁翻籍笔".encode("gbk"), {}, "--encoding"),
        ("text\n東京タワー".encode("shift-jis"), {}, "--encoding"),
    ],
)
def test_ambiguity_names_its_flag(read, content, options, message):
    with pytest.raises(EntryError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("cells", "options", "weights"),
    [
        (["1.234", "2,5"], {}, [1234, 2.5]),
        (["1.234", "0.125"], {}, [1.234, 0.125]),
        (["1,234", "1,234,567"], {}, [1234, 1234567]),
        (["1.234"], {"decimal": ","}, [1234]),
        (["1\xa0234", "1'234", "1,5E+03", "50%", ""], {}, [1234, 1234, 1500, 0.5, 1]),
    ],
)
def test_weights(read, cells, options, weights):
    assert [entry.weight for entry in read("text;weight\n" + "".join(f"a;{c}\n" for c in cells), **options)] == weights


def test_stray_quotes_in_tsv_swallow_nothing(read):
    texts = ['"Heroes', "Leeds", 'Pipe 12"', '"Weird Al" Yankovic', '"open']
    assert read("text\tweight\n" + "".join(f"{text}\t2\n" for text in texts)) == [Entry(t, weight=2) for t in texts]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('"Heroes,1,', "quote"),
        ("Smith, John,1,AH", "4 cells"),
        ("a,many,", '"many" is not a number'),
        ("a,-1,", "0 or more"),
        ("a,1,AX", '"AX"'),
        (",1,", "empty"),
        ("a" * 501 + ",1,", "limit"),
    ],
)
def test_bad_row_costs_only_itself(read, line, reason):
    first, bad, *rest = read(f'text,weight,pronunciation\nx,1,\n{line}\r\ny,1,\n"z",1,\n')
    assert [first, *rest] == [Entry("x"), Entry("y"), Entry("z")]
    assert (bad.line, bad.raw) == (3, line)
    assert reason in bad.reason


@pytest.mark.parametrize(
    ("content", "texts", "warning"),
    [
        ('id,text\n1,"Heroes\n2,Pipe 12"\n', ["Heroes\n2,Pipe 12"], "lines 2 to 3"),
        ("Author,Ann\n\nname,city\na,b\n", ["a"], "header is on line 3"),
        ("# places\nLeeds\n", ["Leeds"], "--format list"),
        ("id,city\n1,Leeds\n", ["Leeds"], "--text-column"),
        ("text,weight\na,2\nTotal,2\n", ["a", "Total"], "total"),
    ],
)
def test_guess_is_not_silent(read, caplog, content, texts, warning):
    assert [entry.text for entry in read(content)] == texts
    assert warning in caplog.text


def test_encoding_is_chosen_however_late_it_shows(read, caplog):
    filler = (b"a" * 400 + b"\n") * 2000
    assert read(filler + b"caf\xe9\n")[-1] == Entry("café")
    assert "Windows-1252" in caplog.text
    first, *_, last = read("é\n".encode() + filler + b"caf\xe9\n")
    assert first == Entry("é")
    assert (last.line, last.raw) == (2002, "caf\\xe9")
    assert "0xE9" in last.reason
    with pytest.raises(EntryError, match=r"line 2002.*--encoding"):
        read(b"caf\xe9\n" + filler + "café\n".encode())


def test_western_names_pass_as_windows_1252(read):
    names = ["Þórður", "São João", "CONCEIÇÃO", "Jyväskylä", "O’Brien", "¿Qué?", "Œuvre – 5 €", "Straße", "«Été»"]
    assert read("\n".join(names).encode("cp1252")) == [Entry(name) for name in names]


@pytest.mark.parametrize("option", [{"format": "x"}, {"encoding": "hex"}, {"separator": "ab"}, {"decimal": ";"}])
def test_bad_option(option):
    with pytest.raises(UsageError, match=f"--{next(iter(option))}"):
        ReadOptions(**option)


CELLS = st.text('ab é東,;|"\n', min_size=1, max_size=12).map(lambda text: f"x{text}y")


@seeded
@given(
    st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=6),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([200, 1 << 18]),
)
def test_what_the_csv_module_writes_reads_back(read, rows, separator, quoting, encoding, chunk_bytes):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, quoting=quoting).writerows([("text", "note"), *rows])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(byte_source, "CHUNK_BYTES", chunk_bytes + 1)
        assert read(out.getvalue().encode(encoding)) == [Entry(text, fields={"note": note}) for text, note in rows]


@seeded
@given(st.lists(CELLS.map(lambda text: text.replace("\n", "")), max_size=6), st.sampled_from(["\n", "\r\n", "\r"]))
def test_any_list_reads_back(read, texts, end):
    assert read(end.join(texts), format="list") == [Entry(text) for text in texts]
