"""Excel workbooks: their sheets, styles and strings."""

import posixpath
from collections.abc import Iterator
from itertools import islice

from phonodex.formats.limits import MAX_SHARED_STRINGS
from phonodex.formats.rows import FileFault
from phonodex.formats.tables.archive import Archive
from phonodex.formats.tables.merged_cells import MergedCells
from phonodex.formats.tables.number_formats import BUILT_IN, BUILT_IN_CURRENCIES, Formatter, formatter
from phonodex.formats.tables.records import Record
from phonodex.formats.tables.xlsx_parts import MERGE, Elements, SharedStrings, Sheet, merge_of


class Xlsx:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        path = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "")
        if not posixpath.basename(path).startswith("workbook") or not path.endswith(".xml"):
            if path or any(name.endswith(".iwa") for name in self._archive):
                raise FileFault("this is an .xlsb, .docx or similar document. Save it as .xlsx or CSV.")
            raise FileFault("this is a zip archive, not an .xlsx workbook. Unpack it first.")
        links = self._links(path)
        by_kind = dict(links.values())
        self._paths: dict[str, str] = {}
        self.sheets: dict[str, bool] = {}
        from_1904 = self._never_calculated = False
        for name, attributes in self._elements(path, "sheets/sheet", "workbook/workbookPr", "workbook/calcPr"):
            if name == "workbookPr":
                from_1904 = attributes.get("date1904") in ("1", "true")
            elif (
                name == "calcPr"
            ):  # a library that calculates nothing asks Excel to do so, which then drops the request
                self._never_calculated = attributes.get("fullCalcOnLoad") in ("1", "true")
            elif (link := links.get(attributes.get("id", ""))) and link[0] == "worksheet":
                self._paths[attributes.get("name", "")] = link[1]
                self.sheets[attributes.get("name", "")] = attributes.get("state", "visible") == "visible"
        self._styles = self._read_styles(by_kind["styles"], from_1904) if by_kind.get("styles") in self._archive else {}
        self._strings: list[str] = []
        if by_kind.get("sharedStrings") in self._archive:
            self._strings += islice(
                self._archive.read(by_kind["sharedStrings"], SharedStrings()), MAX_SHARED_STRINGS + 1
            )
            if len(self._strings) > MAX_SHARED_STRINGS:
                raise FileFault(
                    f"there are more than {MAX_SHARED_STRINGS:,} strings, the limit. Save the sheet as CSV."
                )

    def records(self, sheet: str) -> Iterator[Record]:
        path = self._paths[sheet]
        merged = MergedCells(map(merge_of, self._archive.search(path, MERGE)))
        return merged.spread(self._archive.read(path, Sheet(self._strings, self._styles, self._never_calculated)))

    def _read_styles(self, path: str, from_1904: bool) -> dict[str, Formatter]:
        elements = self._elements(path, "numFmts/numFmt", "cellXfs/xf")
        stated = {one.get("numFmtId"): one.get("formatCode", "") for name, one in elements if name != "xf"}
        formats = BUILT_IN | BUILT_IN_CURRENCIES | stated
        used = [one.get("numFmtId") for name, one in elements if name == "xf"]
        return {str(style): formatter(formats[id], from_1904) for style, id in enumerate(used) if id in formats}

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that this one refers to, by id."""
        folder, name = posixpath.split(path)
        if (links := posixpath.join(folder, "_rels", name + ".rels")) not in self._archive:
            return {}
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").lower(),
            )
            for _, link in self._elements(links, "Relationships/Relationship")
        }

    def _elements(self, path: str, *wanted: str) -> list[tuple[str, dict[str, str]]]:
        return self._archive.few(path, Elements(*wanted))
