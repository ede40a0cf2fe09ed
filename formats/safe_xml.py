"""XML, parsed as it streams, within limits, and with no entities: nothing is fetched and nothing expands.

The parser is expat. defusedxml would add to it only the refusal of entities, which is one line here; it limits
neither size nor nesting.
"""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from phonodex.formats.limits import MAX_LINE_CHARACTERS, MAX_NESTING
from phonodex.formats.rows import FileFault, shown

T = TypeVar("T")


class XmlReader(Generic[T]):
    """Subclasses handle elements, by their names without a prefix, and put their results in `found`."""

    def __init__(self, encoding: str | None = None) -> None:
        from xml.parsers import expat

        self.found: list[T] = []
        self.open: list[str] = []
        self.before = ""  # the text between the last tag and the element that opens
        self._text: list[str] = []
        self._size = 0
        self._parser = parser = expat.ParserCreate(encoding)
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Handle an element that opens. `open` holds the elements around it."""

    def end(self, name: str, text: str) -> None:
        """Handle an element that closes. `text` is what stood since the last tag."""

    def read(self, chunks: Iterable[bytes]) -> Iterator[T]:
        fed = 0
        for chunk in chunks:
            self._parse(chunk, False)
            fed += len(chunk)
            # Expat buffers a tag or a comment until it ends, and may wait until it has twice as much.
            if fed - self._parser.CurrentByteIndex > 2 * MAX_LINE_CHARACTERS and self._parser.CurrentByteIndex >= 0:
                raise self._too_long()
            yield from self.found
            self.found.clear()
        self._parse(b"", True)
        yield from self.found

    def _parse(self, chunk: bytes, last: bool) -> None:
        from xml.parsers import expat

        try:
            self._parser.Parse(chunk, last)
        except expat.ExpatError as error:
            reason = f"this is not valid XML ({expat.ErrorString(error.code)}, column {error.offset + 1}). Fix it."
            raise FileFault(reason, self.line) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.open) >= MAX_NESTING:
            raise FileFault(f"the XML is nested more than {MAX_NESTING} deep, the limit. Flatten it.", self.line)
        name = name.rpartition(":")[2]
        self.before, self._text, self._size = "".join(self._text), [], 0
        self.start(name, attributes)
        self.open.append(name)

    def _end(self, _: str) -> None:
        text, self._text, self._size = "".join(self._text), [], 0
        self.end(self.open.pop(), text)

    def _characters(self, text: str) -> None:
        self._text.append(text)
        self._size += len(text)
        if self._size > MAX_LINE_CHARACTERS:
            raise self._too_long()

    def _too_long(self) -> FileFault:
        return FileFault(
            f"an element has more than {MAX_LINE_CHARACTERS:,} characters, the limit. Shorten it.", self.line
        )

    def _entity(self, name: str, *_: object) -> None:
        raise FileFault(f"the XML entity {shown(name)} is not allowed. Write its text out.", self.line)
