import gzip
import random
import tracemalloc
from pathlib import Path

import pytest
from hypothesis import settings

from phonodex.errors import EntryError
from phonodex.formats.catalogues import lexicon_words
from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.options import FORMATS
from phonodex.formats.rows import BadRow, Row

seeded = settings(derandomize=True, deadline=None, max_examples=60)


LONG = 2_400_000
MILLION = Path(__file__).parents[3] / "shared/catalogues/million.tsv.gz"
REFUSED = {
    "line": (lambda: "a\n" + "b" * LONG, "line 2.*2,000,000"),
    "columns": (lambda: "text" + ",a" * 3000 + "\nb", "2,000"),
    "gzip bomb": (lambda: gzip.compress((b" " * 100_000 + b"\n") * 300), "200 times"),
    "gzip cut": (lambda: gzip.compress(b"a\nb\n")[:-6], "cut short"),
    "gzip damaged": (lambda: gzip.compress(b"a\nb\n")[:-8] + b"12345678", "damaged"),
    "gzip twice": (lambda: gzip.compress(gzip.compress(b"a")), "twice"),
    "binary": (lambda: b"RIFF\x10\x01\0\0WAVEfmt \x10\0\0\0", "binary"),
    "pdf": (lambda: b"%PDF-1.7", "PDF"),
    "html": (lambda: "<html><table></table></html>", "not a PLS"),
    "json value": (lambda: '["' + "a" * LONG + '"]', "2,000,000"),
    "json depth": (lambda: "[" * 100_000, "nested"),
    "xml depth": (lambda: "<lexicon><metadata>" + "<a>" * 100, "nested"),
    "xml text": (lambda: "<lexicon><lexeme><grapheme>" + "a" * LONG, "2,000,000"),
    "xml tag": (lambda: '<lexicon><meta a="' + "a" * 2 * LONG, "2,000,000"),
    "card": (lambda: "BEGIN:VCARD\nNOTE:a\n" + (" " + "a" * 999 + "\n") * 2400, "2,000,000"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refusal_names_the_file_and_the_cause(read, kind):
    make, message = REFUSED[kind]
    with pytest.raises(EntryError, match=f"odd-file.*{message}"):
        read(make(), "odd-file")


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(EntryError, match=f"{path.name}: cannot be read"):
            list(read_rows(path))


def test_limits_of_a_lexicon(read, monkeypatch):
    bad, entry = read("".join(f"a {'AH ' * count}\n" for count in range(2, 103)))
    assert (bad.line, len(entry.pronunciations)) == (101, 100)
    monkeypatch.setattr(lexicon_words, "MAX_LEXICON_WORDS", 1)
    with pytest.raises(EntryError, match=r"line 2.*words, the limit"):
        read("cat K AE T\ndog D AO G\n")


@pytest.mark.parametrize(
    ("start", "row", "end"),
    [
        ("text,note\n", "a,{}\n", ""),
        ("[", '{{"text": "a", "note": "{}"}},', '"z"]'),
        ("", '{{"text": "a", "note": "{}"}}\n', ""),
        ("", "BEGIN:VCARD\nFN:a\nNOTE:{}\nEND:VCARD\n", ""),
    ],
)
def test_memory_stays_flat(tmp_path, start, row, end):
    (tmp_path / "big").write_text(start + row.format("x" * 20_000) * 1500 + end)
    tracemalloc.start()
    try:
        count = sum(isinstance(one, Row) for one in read_rows(tmp_path / "big"))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count >= 1500
    assert peak < 12_000_000  # of a file of 30 MB


SAMPLES = [
    b'sep=;\nid;name;weight;ipa\n1;"a\nb";1,5;/kat/\n',
    b'{"a": [{"text": "b", "pronunciations": [{"phones": "B", "probability": 0.5}], "fields": {"c": [1]}}]}',
    b"BEGIN:VCARD\nN;CHARSET=UTF-8;QUOTED-PRINTABLE:a=\n=C3=A9;b\nEND:VCARD\n",
    b'"a" [b] 0.5 k ae t sp\n\\351(2) 1 1 1 1 d ao g # c\n',
    b'<?xml version="1.0" encoding="latin1"?><lexicon><lexeme><grapheme>a</grapheme></lexeme></lexicon>',
]


@pytest.mark.parametrize("sample", SAMPLES)
def test_damaged_text_gives_rows_or_one_line(read, sample):
    chance = random.Random(1)
    for _ in range(200):
        data = bytearray(sample)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data[at : at + chance.randrange(4)] = bytes([chance.choice([*sample, 0xE9, 0xFF, 13])])
        try:
            rows = read(bytes(data), format=chance.choice([None] * 20 + list(FORMATS)))
            messages = [row.reason for row in rows if isinstance(row, BadRow)]
        except EntryError as error:
            messages = [str(error)]
        assert all(message.isprintable() for message in messages)


@pytest.mark.skipif(not MILLION.exists(), reason="needs ../shared/catalogues")
def test_the_million_reads_exactly():
    with gzip.open(MILLION, "rt") as lines:
        next(lines)
        for line, (_, entry) in zip(lines, read_rows(MILLION), strict=True):
            text, weight = line.split("\t")
            assert entry.text == text and entry.weight == float(weight)
