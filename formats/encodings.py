"""Bytes to text, and text to lines. Every text format is decoded here."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

from phonodex.formats.limits import MAX_LINE_CHARACTERS
from phonodex.formats.options import is_encoding
from phonodex.formats.rows import FileFault, Note, shown

_HEAD_CHARACTERS = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_LOWER, _UPPER = "a-zß-öø-ÿšœž", "A-ZÀ-ÖØ-ÞŠŒŽŸ"
_LETTER = _LOWER + _UPPER
# What other code pages look like when read as Windows-1252, and Western text does not.
_NOT_WESTERN = re.compile(
    "[\udc80-\udcffƒˆ˜¤¦¨¯¸]"  # unassigned bytes, and signs that nobody types
    "|[À-ÿ]{4}|(?<![A-Za-z])[À-ÿ]{3}(?![A-Za-z])"  # Cyrillic, Greek and Hebrew words
    "|(?=[¡-ÿ]{5})(?!(.)\\1{4})"  # East Asian ones
    f"|[{_LOWER}][À-ÖØ-ÞŠŒŽŸ](?![{_LOWER}]{{2}})|[{_LOWER}][ŠŒŽŸÕ]"  # JosŽ, from a Mac
    f"|[{_LETTER}][‚„†‡‰‹›¡¢£¥§¬±³¹¼¾¿÷][{_LETTER}]|[{_LOWER}][‚„‡¡¢£¥¿]"  # Wa³êsa, and Jos‚ from DOS
    "|[ÂÃ][\xa0-¿€‚„…†‡‰Š‹ŒŽ‘’“”•–—™š›œžŸ]|â€"  # UTF-8
)
_FENCE = re.compile(r"^```\w*", re.MULTILINE)
_ESCAPED = re.compile("[\udc80-\udcff]")


class Text:
    """A text is a decoded file. `head` is there for detection, and `chunks` or `lines` may be read once.

    With no `note` to tell of it, the guess at a code page is not checked either.
    """

    def __init__(self, head: bytes, chunks: Iterator[bytes], encoding: str | None, note: Note | None) -> None:
        rest = _decode(chunks, _marked(head, encoding), note)
        start = ""
        while len(start) < _HEAD_CHARACTERS and (more := next(rest, None)) is not None:
            start += more
        start = start.lstrip("\ufeff")
        if start.startswith("```"):  # copied from a chat or a README
            start = _FENCE.sub("", start)
        self.head = start[:_HEAD_CHARACTERS]
        self.head_lines = split_lines(self.head)
        if len(start) > _HEAD_CHARACTERS and len(self.head_lines) > 1:
            self.head_lines.pop()
        self.chunks: Iterator[str] = chain([start], rest)

    def lines(self) -> Iterator[str]:
        """Yield the lines with their ends, which may be LF, CRLF or CR."""
        return chain.from_iterable(self._batches())

    def _batches(self) -> Iterator[list[str]]:
        count, last = 0, ""
        for chunk in self.chunks:
            # Files that were joined keep their byte-order marks.
            lines = split_lines((last + chunk).replace("\n\ufeff", "\n"))
            # A chunk is shorter than the limit, so only the line that was carried over can pass it.
            if lines and len(lines[0]) > MAX_LINE_CHARACTERS:
                raise FileFault(
                    f"the line has more than {MAX_LINE_CHARACTERS:,} characters, the limit. "
                    "Put each entry on its own line, or check --format.",
                    count + 1,
                )
            last = lines.pop() if lines else ""
            count += len(lines)
            yield lines
        if last := last.rstrip("\x1a"):  # DOS's end-of-file mark
            yield [last]


def split_lines(text: str) -> list[str]:
    # str.splitlines would also split at form feeds and U+2028, which JSON strings and cells may hold.
    return io.StringIO(text, newline="").readlines()


def undecoded_byte(text: str) -> int | None:
    """Return the first byte that was not UTF-8. Such bytes travel as lone surrogates, so only their row is lost."""
    found = _ESCAPED.search(text)
    return ord(found[0]) - 0xDC00 if found else None


def _marked(head: bytes, given: str | None) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if given:
        return codecs.lookup(given).name
    start = head[:4096]
    if len(start) >= 4 and b"\0" in start:
        zeros = [start[offset::4].count(0) / len(start[offset::4]) for offset in range(4)]
        if zeros[3] == 1 and zeros[2] > 0.9 and zeros[0] < 0.1:
            return "utf-32-le"
        if zeros[0] == 1 and zeros[1] > 0.9 and zeros[3] < 0.1:
            return "utf-32-be"
        even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
        if max(even, odd) > 1 and min(even, odd) < 0.1:
            return "utf-16-le" if odd > even else "utf-16-be"
    if declared := _XML_DECLARATION.match(start):
        name = declared[1].decode()
        if not is_encoding(name):
            raise FileFault(f"it declares the unknown encoding {shown(name)}. Give --encoding.", 1)
        # Editors re-save a file and leave its declaration: one that we could read as ASCII is not in UTF-16.
        if not (name := codecs.lookup(name).name).startswith("utf"):
            return name
    return None


def _decode(chunks: Iterator[bytes], encoding: str | None, note: Note | None) -> Iterator[str]:
    """Decode the chunks. With no encoding, the choice waits for the first bytes that are not ASCII."""
    decoder = _decoder(encoding) if encoding else None
    guessed = False
    line = 1
    for chunk in chain(chunks, [None]):
        data = chunk or b""
        if decoder is None and not data.isascii():
            data += next(chunks, b"")  # the evidence may have been cut in two
            guessed = not _is_utf8(data)
            decoder = _decoder("cp1252" if guessed else "utf-8", guessed)
        try:
            text = decoder.decode(data, chunk is None) if decoder else data.decode("ascii")
        except UnicodeError as error:
            good = data[: getattr(error, "start", 0)].decode(encoding or "utf-8", "replace")
            reason = f"this is not valid {encoding}, or is cut short. Give the right --encoding."
            raise FileFault(reason, line + _line_ends(good)) from None
        if (nul := text.find("\0")) >= 0:
            reason = "this is binary data, not text. Give a catalogue file or, if it is UTF-16, --encoding utf-16-le."
            raise FileFault(reason, line + _line_ends(text[:nul]))
        if guessed and note and not text.isascii():
            _check_western(text, line)
            if encoding is None:
                encoding = "cp1252"
                word = _word_at(text, next(at for at, character in enumerate(text) if character > "\x7f"))
                note(f"not UTF-8, so read as Windows-1252. If {word} is wrong, give --encoding.")
        line += _line_ends(text)
        yield text


def _decoder(encoding: str, guessed: bool = False) -> codecs.IncrementalDecoder:
    if encoding in ("utf-16", "utf-32"):  # with no mark, as one would have been seen
        encoding += "-le"
    lenient = guessed or encoding.startswith("utf-8")
    return codecs.getincrementaldecoder(encoding)("surrogateescape" if lenient else "strict")


def _is_utf8(data: bytes) -> bool:
    """Tell whether the data is UTF-8. A code page hardly ever makes it by accident, so stray bytes are outvoted."""
    text = _decoder("utf-8").decode(data)
    invalid = len(_ESCAPED.findall(text))
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return valid > 0 and valid >= invalid


def _check_western(text: str, line: int) -> None:
    if odd := _NOT_WESTERN.search(text):
        raise FileFault(
            f"this is not UTF-8, and as Windows-1252 it reads {_word_at(text, odd.start())}. Save it as UTF-8, "
            "or give --encoding (such as cp1252, cp1250, cp1251, cp850, mac-roman or shift-jis).",
            line + _line_ends(text[: odd.start()]),
        )


def _word_at(text: str, at: int) -> str:
    gap = '[ \t\r\n,;"]'
    return shown(re.split(gap, text[max(0, at - 20) : at])[-1] + re.split(gap, text[at : at + 20])[0])


def _line_ends(text: str) -> int:
    return text.count("\n") or text.count("\r")
