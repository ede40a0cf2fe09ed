"""W3C's Pronunciation Lexicon Specification."""

from collections.abc import Iterator
from html import escape
from itertools import chain

from phonodex.errors import EntryError
from phonodex.formats.catalogues.lexicon_words import Words
from phonodex.formats.limits import MAX_LINE_CHARACTERS
from phonodex.formats.rows import BadRow, FileFault, Row, shown
from phonodex.formats.safe_xml import XmlReader
from phonodex.lexicon.entry import Pronunciation
from phonodex.lexicon.ipa import ipa_to_arpabet, to_arpabet

_PARTS = ("grapheme", "phoneme", "alias")


def pls_rows(chunks: Iterator[str], language: str) -> Iterator[Row | BadRow]:
    first = next(chunks, "")
    stripped = first.lstrip()  # XML allows nothing before its declaration; editors add it
    reader = _Reader(first[: len(first) - len(stripped)].count("\n"), language)
    yield from reader.read(chunk.encode(errors="surrogatepass") for chunk in chain([stripped], chunks))
    yield from reader.words.rows()


class _Reader(XmlReader[BadRow]):
    def __init__(self, lines_above: int, language: str) -> None:
        super().__init__("utf-8")
        self.words = Words()
        self._lines_above, self._language = lines_above, language
        self._alphabet = self._own_alphabet = ""
        self._start_line = self._length = 0
        self._parts: list[tuple[str, str, str]] = []

    @property
    def line(self) -> int:
        return super().line + self._lines_above

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if not self.open:
            if name != "lexicon":
                raise FileFault(
                    f"this is XML or HTML with the root {shown(name)}, not a PLS lexicon. Export it as CSV or .xlsx.",
                    self.line,
                )
            self._alphabet = attributes.get("alphabet", "")
        elif self.open[-1] in _PARTS and "lexeme" in self.open:
            raise FileFault(f"a {self.open[-1]} holds the element {shown(name)}. Leave only text in it.", self.line)
        elif name == "lexeme":
            self._start_line, self._parts, self._length = self.line, [], 0
        elif len(self.open) == 1 and name not in ("meta", "metadata"):
            raise FileFault(f"{shown(name)} is no part of a PLS lexicon. Put each word in a lexeme.", self.line)
        self._own_alphabet = attributes.get("alphabet", self._alphabet)

    def end(self, name: str, text: str) -> None:
        if name in _PARTS and self.open[-1] == "lexeme":
            self._parts.append((name, " ".join(text.split()), self._own_alphabet))
            self._length += len(text) + len(name)
            if self._length > MAX_LINE_CHARACTERS:
                raise self._too_long()
        elif name == "lexeme":
            try:
                self._add()
            except EntryError as error:
                raw = "".join(f"<{part}>{escape(text, False)}</{part}>" for part, text, _ in self._parts)
                self.found.append(BadRow(self._start_line, str(error), f"<lexeme>{raw}</lexeme>"))

    def _add(self) -> None:
        graphemes, aliases = ([text for name, text, _ in self._parts if name == part] for part in ("grapheme", "alias"))
        if not graphemes:
            raise EntryError("the lexeme has no grapheme. Add the word as it is written.")
        phonemes = [(text, alphabet) for name, text, alphabet in self._parts if name == "phoneme"]
        said = [Pronunciation(_phones(text, alphabet, self._language)) for text, alphabet in phonemes]
        self.words.add(self._start_line, graphemes[0], said, [*graphemes[1:], *aliases])


def _phones(text: str, alphabet: str, language: str) -> str:
    alphabet = alphabet.strip().lower()
    if alphabet == "ipa":
        return ipa_to_arpabet(text, language)
    if not alphabet or "arpa" in alphabet or "cmu" in alphabet:
        return to_arpabet(text, language)
    raise EntryError(f'the alphabet {shown(alphabet)} is not supported. Use "ipa" or "x-arpabet".')
