"""Manifests: tables of recordings and what is said in them, for training and evaluation."""

import csv
from pathlib import Path
from typing import NamedTuple

from phonodex.errors import UsageError


class Recording(NamedTuple):
    path: Path
    text: str  # empty for a recording without speech
    id: str = ""  # the right entry's, where the manifest has that column


def read_manifest(manifest: Path, part: str | None = None, *, needs_text: bool = True) -> list[Recording]:
    """Read a tab-separated table with the columns `file` and `text`. Files are relative to its folder."""
    try:
        with manifest.open(encoding="utf-8-sig", newline="") as lines:
            reader = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
            columns = reader.fieldnames = [name.strip().lower() for name in reader.fieldnames or ()]
            rows = list(reader)
    except OSError as error:
        raise UsageError(f"{manifest}: {error.strerror}") from None
    except (UnicodeDecodeError, csv.Error):
        raise UsageError(f"{manifest} is not a manifest. Save it as tab-separated UTF-8 text.") from None
    for column in ["file", *["text"] * needs_text, *["part"] * (part is not None)]:
        if column not in columns:
            raise UsageError(f'{manifest}, line 1: no column "{column}". Columns are separated by tabs.')
    chosen = [row for row in rows if row["file"] and part in (None, row.get("part"))]
    if not chosen:
        raise UsageError(f"{manifest} lists no recording" + (f' in the part "{part}"' if part else ""))
    return [Recording(manifest.parent / row["file"], row.get("text", ""), row.get("id", "")) for row in chosen]
