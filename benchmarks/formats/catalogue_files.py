"""How fast catalogue files are read, how that grows, and how soon a file past a limit is refused.

    python benchmarks/formats/catalogue_files.py growth [--rows 20000]
    python benchmarks/formats/catalogue_files.py limits
    python benchmarks/formats/catalogue_files.py read FILE

Each file is read in a process of its own, under a cap on memory and CPU time. Linux only.
"""

import argparse
import gzip
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat
from pathlib import Path

from phonodex.errors import EntryError
from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.rows import Row

LIMITS_MEMORY_MB, LIMITS_SECONDS = 256, 10
GROWTH_MEMORY_MB, GROWTH_SECONDS = 4096, 600

# What stands before the rows, a row, and what stands after them.
SHAPES = {
    "list.txt": ("", "{name}\n", ""),
    "table.tsv.gz": ("text\tweight\n", "{name}\t{n}\n", ""),
    "table.csv": ("id,text,weight,city\n", '{n},"{name}, Ann",{n}.5,Leeds\n', ""),
    "lines.jsonl": ("", '{{"id": "{n}", "text": "{name}", "weight": {n}}}\n', ""),
    "array.json": ("[", '{{"id": "{n}", "text": "{name}", "weight": {n}}},', '"last"]'),
    "cards.vcf": ("", "BEGIN:VCARD\nVERSION:3.0\nFN:{name}\nTEL:{n}\nEND:VCARD\n", ""),
    "lexicon.txt": ("", "{name} K AE1 T AH0 L AO2 G\n", ""),
    "lexicon.pls": (
        '<lexicon alphabet="ipa">',
        "<lexeme><grapheme>{name}</grapheme><phoneme>ˈkætəˌlɔɡ</phoneme></lexeme>\n",
        "</lexicon>",
    ),
    "book.xlsx": (
        '<worksheet><sheetData><row><c t="str"><v>text</v></c><c t="str"><v>weight</v></c></row>',
        '<row><c t="inlineStr"><is><t>{name}</t></is></c><c><v>{n}</v></c></row>',
        "</sheetData></worksheet>",
    ),
}
ENTITIES = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
PAST_LIMITS: dict[str, Callable[[], Iterable[str]]] = {
    "long-line.csv": lambda: megabytes("a"),
    "bomb.csv.gz": lambda: megabytes(" " * 999 + "\n"),
    "bomb.xlsx": lambda: chain(["<worksheet>"], megabytes("<row/>")),
    "long-value.json": lambda: chain(['["'], megabytes("a")),
    "deep.json": lambda: megabytes("["),
    "deep.pls": lambda: chain(["<lexicon><metadata>"], megabytes("<a>")),
    "long-tag.pls": lambda: chain(['<lexicon a="'], megabytes("a")),
    "entities.pls": lambda: [f'<!DOCTYPE lexicon [<!ENTITY e0 "a">{ENTITIES}]><lexicon>&e9;</lexicon>'],
    "long-card.vcf": lambda: chain(["BEGIN:VCARD\nNOTE:\n"], megabytes(" " + "a" * 74 + "\n")),
}


def megabytes(piece: str, count: int = 300) -> Iterator[str]:
    return repeat(piece * (1_000_000 // len(piece)), count)


def content(name: str, rows: int) -> Iterator[str]:
    before, row, after = SHAPES[name]
    chance = random.Random(1)
    yield before
    for n in range(rows):
        yield row.format(n=n, name="".join(chance.choices("abcdefghijklmnopqrstuvwxyz", k=12)))
    yield after


def write(path: Path, pieces: Iterable[str]) -> None:
    if path.suffix != ".xlsx":
        with gzip.open(path, "wb", 6) if path.suffix == ".gz" else path.open("wb") as file:
            file.writelines(piece.encode() for piece in pieces)
        return
    link = '<Relationships><Relationship Id="1" Type="/{}" Target="{}"/></Relationships>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", link.format("officeDocument", "workbook.xml"))
        archive.writestr("_rels/workbook.xml.rels", link.format("worksheet", "sheet.xml"))
        archive.writestr("workbook.xml", '<workbook><sheets><sheet name="a" id="1"/></sheets></workbook>')
        with archive.open("sheet.xml", "w") as sheet:
            sheet.writelines(piece.encode() for piece in pieces)


def read(path: Path) -> None:
    start, rows, bad, error = time.process_time(), 0, 0, None
    try:
        for row in read_rows(path):
            if isinstance(row, Row):
                rows += 1
            else:
                bad += 1
    except EntryError as refusal:
        error = str(refusal).replace(str(path), path.name)
    seconds, peak_mb = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(json.dumps({"rows": rows, "bad": bad, "seconds": round(seconds, 3), "peak_mb": peak_mb, "error": error}))


def measure(name: str, pieces: Iterable[str], memory_mb: int, seconds: int) -> dict:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (memory_mb << 20, memory_mb << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, name), pieces)
        return json.loads(subprocess.check_output([sys.executable, __file__, "read", path], preexec_fn=cap))


def growth(rows: int) -> None:
    print(f"| file | rows per CPU-second | time, ten times the rows | peak MB, {rows:,} rows | {10 * rows:,} rows |")
    print("|---|---|---|---|---|")
    for name in SHAPES:
        small, large = (measure(name, content(name, n), GROWTH_MEMORY_MB, GROWTH_SECONDS) for n in (rows, 10 * rows))
        if large["rows"] < 10 * rows:
            sys.exit(f"{name} was misread: {large}")
        speed, ratio = round(large["rows"] / large["seconds"], -3), large["seconds"] / small["seconds"]
        print(f"| {name} | {speed:,.0f} | × {ratio:.1f} | {small['peak_mb']} | {large['peak_mb']} |", flush=True)


def limits() -> None:
    print("| file | CPU-seconds | peak MB | message |\n|---|---|---|---|")
    for name, pieces in PAST_LIMITS.items():
        result = measure(name, pieces(), LIMITS_MEMORY_MB, LIMITS_SECONDS)
        if not result["error"]:
            sys.exit(f"{name} was not refused: {result}")
        print(f"| {name} | {result['seconds']:.2f} | {result['peak_mb']} | {result['error']} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("growth").add_argument("--rows", type=int, default=20_000)
    commands.add_parser("limits")
    commands.add_parser("read").add_argument("file", type=Path)
    arguments = parser.parse_args()
    if arguments.command == "growth":
        growth(arguments.rows)
    elif arguments.command == "limits":
        limits()
    else:
        read(arguments.file)


if __name__ == "__main__":
    main()
