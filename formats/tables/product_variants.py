"""A web shop's export, in which a row is one variant and only a product's first row says what the product is.

Shopify ties the rows together by a handle. Squarespace leaves that out too, so its rows go by their order.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Self

from phonodex.errors import EntryError
from phonodex.formats.rows import shown
from phonodex.formats.tables import header_names as known
from phonodex.formats.tables.header_names import folded

_NO_OPTION = "Default Title"  # Shopify's value for a product without variants
_GUARDED_NUMBER = re.compile(r"'\d+")  # Shopify keeps a barcode's leading zeros with an apostrophe


class ProductVariants:
    def __init__(self, keys: list[str], title: int, aliases: Sequence[int], names_variants: bool) -> None:
        def columns(pattern: re.Pattern[str]) -> list[int]:
            return [at for at, key in enumerate(keys) if pattern.fullmatch(key)]

        self._title, self._names_variants = title, names_variants
        self._handle = next(iter(columns(known.PRODUCT_HANDLE)), None)
        self._options, self._codes = columns(known.OPTION_VALUE), columns(known.VARIANT_CODE)
        self._inherited = [title, *aliases, *columns(known.OF_A_PRODUCT)]
        self._products: dict[str, list[str]] = {}

    @classmethod
    def among(cls, names: Sequence[str], text: Sequence[int], aliases: Sequence[int]) -> Self | None:
        """Return the reader of variants, or None if the header is not a shop's."""
        keys = [*map(folded, names)]
        title = next((keys.index(name) for name in known.PRODUCT_TITLES if name in keys), None)
        if title is None or "text" in keys or not known.lists_variants(keys):
            return None
        return cls(keys, title, aliases, names_variants=tuple(text) == (title,))

    def learn(self, rows: Iterable[list[str]], width: int) -> None:
        """Note the products of these rows, since in a file that was sorted a variant may come before its product."""
        if self._handle is not None:
            for cells in rows:
                if len(cells) > self._title and cells[self._title]:
                    self._remember(cells + [""] * (width - len(cells)))

    def completed(self, cells: list[str]) -> list[str]:
        """Return the row with its product's details and its full name, or nothing if it only adds a picture."""
        cells = list(cells)
        if cells[self._title]:
            self._remember(cells)
        elif not any(cells[at] for at in (*self._options, *self._codes)):
            return []
        elif (product := self._products.get(self._key(cells))) is None:
            whose = f"the handle {shown(self._key(cells))}" if self._key(cells) else "this variant"
            raise EntryError(f"no earlier row gives a title for {whose}. Put the product's first row before it.")
        else:
            for at, value in zip(self._inherited, product, strict=True):
                cells[at] = cells[at] or value
        for at in self._codes:
            if _GUARDED_NUMBER.fullmatch(cells[at]):
                cells[at] = cells[at][1:]
        options = [cells[at] for at in self._options if cells[at] not in ("", _NO_OPTION)]
        # Some shops write the options into the title themselves.
        is_named = re.split(", | / ", cells[self._title].rpartition(" - ")[2]) == options
        if options and self._names_variants and not is_named:
            cells[self._title] += " - " + ", ".join(options)
        return cells

    def _key(self, cells: list[str]) -> str:
        return "" if self._handle is None else cells[self._handle]

    def _remember(self, cells: list[str]) -> None:
        if self._handle is None or cells[self._handle]:
            self._products[self._key(cells)] = [cells[at] for at in self._inherited]
