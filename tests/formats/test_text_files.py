import gzip
import io

import pytest

from phonodex.errors import UsageError
from phonodex.formats.manifests import Recording, read_manifest
from phonodex.formats.tokens import token_lines

TSV = "file\ttext\tid\nclips/a.wav\tNúñez, José\t007\nb.wav\t\t\n"
CSV = 'file,text,id\nclips/a.wav,"Núñez, José",007\nb.wav,,\n'
MANIFESTS = {
    **{name: TSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "csv": CSV,
    "semicolons": "sep=;\n" + TSV.replace("\t", ";"),
    "quoted": "".join('"' + line.replace("\t", '"\t"') + '"\n' for line in TSV.splitlines()),
    "blank lines": "\n" + TSV.replace("\n", "\r\n   \r\n"),
    "spaces": TSV.replace("\t", " \t "),
    "title": "Audio\n\n" + CSV,
    "other headers": CSV.replace("file,text", "File Name,Transcript"),
    "windows paths": TSV.replace("/", "\\"),
    "gzip": gzip.compress(TSV.encode()),
}


def written(folder, content):
    (folder / "file").write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / "file"


def clean(folder):
    return [Recording(folder / "clips/a.wav", "Núñez, José", "007"), Recording(folder / "b.wav", "")]


@pytest.mark.parametrize("form", MANIFESTS)
def test_every_form_gives_the_clean_manifest(tmp_path, form):
    assert read_manifest(written(tmp_path, MANIFESTS[form])) == clean(tmp_path)


def test_a_manifest_in_a_workbook(tmp_path):
    book, out = pytest.importorskip("openpyxl", reason="needs openpyxl to write the workbook").Workbook(), io.BytesIO()
    for line in TSV.splitlines():
        book.active.append(line.split("\t"))
    book.save(out)
    assert read_manifest(written(tmp_path, out.getvalue())) == clean(tmp_path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", 'line 1: no column "file"'),
        ("file,words\na.wav,b", 'line 1: no column "text"'),
        ("file,text\na.wav,Smith, John", "line 2: the row has 3 cells.*quotes"),
        ('file,text\na.wav,"Smith', "line 2: a quote"),
        ("file,text\na.wav,Москва".encode("cp1251"), "line 2: this is not UTF-8"),
        (b"RIFF\x10\x01\0\0WAVEfmt \x10\0\0\0", "binary"),
    ],
)
def test_a_bad_manifest_is_named_and_no_absent_flag_is(tmp_path, content, message):
    with pytest.raises(UsageError, match=f"file, .*{message}") as raised:
        read_manifest(written(tmp_path, content))
    assert " --" not in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251"])
@pytest.mark.parametrize("line", ["read a,b", "READ\ta,b ", 'read,"a,b"', '"read" "a,b"', '"read a,b"', "read: a,b"])
def test_token_lines(tmp_path, line, encoding):
    assert next(token_lines(written(tmp_path, f"# ключи\r\n\r\n{line}\r\n".encode(encoding)))) == (3, "read", "a,b")
