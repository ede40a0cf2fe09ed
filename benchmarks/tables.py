"""Markdown tables, and the places in docs/ where they stand."""

import re
from collections.abc import Iterable, Mapping, Sequence

from phonodex.training.corpus.sets import ROOT


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    first, *rest = (f"| {' | '.join(map(str, row))} |\n" for row in (header, *rows))
    return "".join([first, "|---" * len(header) + "|\n", *rest])


def rewrite(page: str, tables: Mapping[str, str]) -> None:
    """In the page of docs/, each goes between `<!-- its name -->` and `<!-- end -->`."""
    path = ROOT / "docs" / page
    text = path.read_text()
    for name, new in tables.items():
        marked = re.search(rf"<!-- {name} -->\n(.*?)<!-- end -->", text, re.DOTALL)
        if not marked:
            raise LookupError(f"{path} has no place for the table {name}")
        text = text[: marked.start(1)] + new + text[marked.end(1) :]
    path.write_text(text)
