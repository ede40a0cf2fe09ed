"""Excel workbooks: their sheets, styles and strings."""

import posixpath
from collections.abc import Iterator
from itertools import islice

from phonodex.formats.limits import MAX_SHARED_STRINGS
from phonodex.formats.rows import FileFault
from phonodex.formats.tables.archive import Archive
from phonodex.formats.tables.headers import Record
from phonodex.formats.tables.xlsx_numbers import BUILT_IN, Show, shower
from phonodex.formats.tables.xlsx_parts import Elements, SharedStrings, Sheet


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
        from_1904 = False
        for name, attributes in self._elements(path, "sheets/sheet", "workbook/workbookPr"):
            if name == "workbookPr":
                from_1904 = attributes.get("date1904") in ("1", "true")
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
        return self._archive.read(self._paths[sheet], Sheet(self._strings, self._styles))

    def _read_styles(self, path: str, from_1904: bool) -> dict[str, Show]:
        elements = self._elements(path, "numFmts/numFmt", "cellXfs/xf")
        formats = BUILT_IN | {one.get("numFmtId"): one.get("formatCode", "") for name, one in elements if name != "xf"}
        showers = {number: shower(format, from_1904) for number, format in formats.items()}
        used = [one.get("numFmtId") for name, one in elements if name == "xf"]
        return {str(style): showers[number] for style, number in enumerate(used) if number in showers}

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by id."""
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
