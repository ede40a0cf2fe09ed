"""Excel workbooks: the zip, the choice of a sheet, and its rows."""

import posixpath
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

from phonodex.formats.limits import BOMB, MAX_SHARED_STRINGS, MAX_UNPACKED_BYTES, is_bomb
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note, Row, shown
from phonodex.formats.safe_xml import XmlReader
from phonodex.formats.tables.headers import MAX_TITLE_ROWS, Record, find_header, is_heading, table_rows
from phonodex.formats.tables.weights import Weights
from phonodex.formats.tables.xlsx_numbers import BUILT_IN, Show, shower
from phonodex.formats.tables.xlsx_parts import Elements, SharedStrings, Sheet

T = TypeVar("T")

_PART_CHUNK_BYTES = 1 << 16
_MAX_ELEMENTS = 200_000  # of styles or sheets; Excel stops at 65,490 styles
# What zipfile and expat raise for a damaged archive, a password, or an unknown packing or encoding.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, LookupError, OSError)


def xlsx_rows(chunks: Iterator[bytes], options: ReadOptions, note: Note) -> Iterator[Row | BadRow]:
    with tempfile.TemporaryFile() as file:  # a zip is read from its end, and a pipe cannot be
        for chunk in chunks:
            if file.write(chunk) + file.tell() > MAX_UNPACKED_BYTES:
                raise FileFault(f"{BOMB}. Save the sheet as CSV.")
        size = file.tell()
        try:
            archive = zipfile.ZipFile(file)
        except _DAMAGE:
            raise FileFault("this is not a whole .xlsx workbook. Save it again, or check --format.") from None
        workbook = _Workbook(archive, size)
        if (sheet := workbook.choose(options, note)) is not None:
            yield from table_rows(workbook.records(sheet), options, note, Weights(options.decimal), "workbook")


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, size: int) -> None:
        self._archive, self._size, self._unpacked = archive, size, 0
        self._parts = {info.filename.replace("\\", "/").lower(): info for info in archive.infolist()}
        path = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "")
        if not posixpath.basename(path).startswith("workbook") or not path.endswith(".xml"):
            if "mimetype" in self._parts or path or any(name.endswith(".iwa") for name in self._parts):
                raise FileFault("this is an .ods, .xlsb, .docx or similar document. Save it as .xlsx or CSV.")
            raise FileFault("this is a zip archive, not an .xlsx workbook. Unpack it first.")
        links = self._links(path)
        by_kind = dict(links.values())
        self._sheets: dict[str, str] = {}
        self._hidden: set[str] = set()
        from_1904 = False
        for name, attributes in self._elements(path, "sheets/sheet", "workbook/workbookPr"):
            if name == "workbookPr":
                from_1904 = attributes.get("date1904") in ("1", "true")
            elif (link := links.get(attributes.get("id", ""))) and link[0] == "worksheet":
                self._sheets[attributes.get("name", "")] = link[1]
                if attributes.get("state", "visible") != "visible":
                    self._hidden.add(attributes.get("name", ""))
        if not self._sheets:
            raise FileFault("the workbook has no sheet of cells. Save it again.")
        self._styles = self._read_styles(by_kind["styles"], from_1904) if by_kind.get("styles") in self._parts else {}
        self._strings: list[str] = []
        if by_kind.get("sharedStrings") in self._parts:
            self._strings += islice(self._read(by_kind["sharedStrings"], SharedStrings()), MAX_SHARED_STRINGS + 1)
            if len(self._strings) > MAX_SHARED_STRINGS:
                raise FileFault(
                    f"there are more than {MAX_SHARED_STRINGS:,} strings, the limit. Save the sheet as CSV."
                )

    def choose(self, options: ReadOptions, note: Note) -> str | None:
        names = list(self._sheets)
        if (asked := options.sheet) is not None:
            by_number = {str(number): name for number, name in enumerate(names, 1)}
            if (found := ({**by_number, **{name.casefold(): name for name in names}}).get(asked.casefold())) is None:
                raise FileFault(f"there is no sheet {shown(asked)} for --sheet. The sheets are {_listed(names)}.")
            return found
        visible = [name for name in names if name not in self._hidden] or names
        if len(visible) == 1:
            return visible[0]
        headed = {
            name: find_header(start, options) is not None or is_heading(start[0][2].strip())
            for name in visible
            if (start := list(islice(self.records(name), MAX_TITLE_ROWS)))
        }
        if len(headed) <= 1:
            return next(iter(headed), None)
        if sum(headed.values()) != 1:
            raise FileFault(f"there are several sheets: {_listed(list(headed))}. Give --sheet the one to read.")
        name = max(headed, key=headed.__getitem__)
        note(f"only the sheet {shown(name)} is read, as no other has a header. For another, give --sheet.")
        return name

    def records(self, sheet: str) -> Iterator[Record]:
        return self._read(self._sheets[sheet], Sheet(self._strings, self._styles))

    def _read_styles(self, path: str, from_1904: bool) -> dict[str, Show]:
        elements = self._elements(path, "numFmts/numFmt", "cellXfs/xf")
        formats = BUILT_IN | {one.get("numFmtId"): one.get("formatCode", "") for name, one in elements if name != "xf"}
        showers = {number: shower(format, from_1904) for number, format in formats.items()}
        used = [one.get("numFmtId") for name, one in elements if name == "xf"]
        return {str(style): showers[number] for style, number in enumerate(used) if number in showers}

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by id."""
        folder, name = posixpath.split(path)
        if (links := posixpath.join(folder, "_rels", name + ".rels")) not in self._parts:
            return {}
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").lower(),
            )
            for _, link in self._elements(links, "Relationships/Relationship")
        }

    def _elements(self, path: str, *wanted: str) -> list[tuple[str, dict[str, str]]]:
        elements = list(islice(self._read(path, Elements(*wanted)), _MAX_ELEMENTS + 1))
        if len(elements) > _MAX_ELEMENTS:
            raise FileFault(
                f"there are more than {_MAX_ELEMENTS:,} styles or sheets, the limit. Save the sheet as CSV."
            )
        return elements

    def _read(self, path: str, reader: XmlReader[T]) -> Iterator[T]:
        if (info := self._parts.get(path)) is None:
            raise FileFault(f"the workbook is damaged: {shown(path)} is missing. Save it again.")
        # zipfile gives no more than the size that is declared, and only deflate is unpacked a piece at a time.
        if is_bomb(min(info.compress_size, self._size), info.file_size) or is_bomb(self._size, self._unpacked):
            raise FileFault(f"{BOMB}. Save the sheet as CSV.")
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise FileFault("the workbook is packed in a way that .xlsx does not allow. Save it again.")
        try:
            yield from reader.read(self._chunks(info))
        except _DAMAGE as error:
            raise FileFault(f"the workbook is damaged: {shown(str(error), 80)}. Save it again.") from None

    def _chunks(self, info: zipfile.ZipInfo) -> Iterator[bytes]:
        with self._archive.open(info) as part:
            while chunk := part.read(_PART_CHUNK_BYTES):
                self._unpacked += len(chunk)
                yield chunk


def _listed(names: list[str]) -> str:
    return ", ".join(map(shown, names[:12])) + (", …" if len(names) > 12 else "")
