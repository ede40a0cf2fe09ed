"""The words of a lexicon, gathered: the lines of one word make one entry, however far apart they are."""

from collections.abc import Iterable, Iterator

from phonodex.errors import EntryError
from phonodex.formats.limits import MAX_LEXICON_WORDS
from phonodex.formats.rows import FileFault, Row, shown
from phonodex.lexicon.entry import MAX_ALIASES, MAX_PRONUNCIATIONS, Entry, Pronunciation


class Words:
    def __init__(self) -> None:
        self._said: dict[str, tuple[int, tuple[Pronunciation, ...]]] = {}
        self._aliases: dict[str, tuple[str, ...]] = {}
        self._outputs: dict[str, str] = {}

    def add(
        self, line: int, word: str, said: Iterable[Pronunciation], aliases: Iterable[str] = (), output: str = ""
    ) -> None:
        """Add a line to its word. Raise EntryError, and keep nothing, if the entry could not be made with it."""
        first_line, known = self._said.get(word, (line, ()))
        # Variants that differ only in stress are one pronunciation here.
        best = {one.phones: one for one in known}
        for one in said:
            if one.phones not in best or one.probability > best[one.phones].probability:
                best[one.phones] = one
        others = tuple(dict.fromkeys([*self._aliases.get(word, ()), *(alias for alias in aliases if alias != word)]))
        if len(best) > MAX_PRONUNCIATIONS or len(others) > MAX_ALIASES:
            raise EntryError(
                f"{shown(word)} has more than {MAX_PRONUNCIATIONS} pronunciations or {MAX_ALIASES} aliases, the limit"
            )
        Entry(word, aliases=others, fields={"output": output} if output else None)
        if len(self._said) >= MAX_LEXICON_WORDS and word not in self._said:
            raise FileFault(f"there are more than {MAX_LEXICON_WORDS:,} words, the limit. Split the file.", line)
        self._said[word] = first_line, tuple(best.values())
        if others:
            self._aliases[word] = others
        if output and output != word:
            self._outputs.setdefault(word, output)

    def rows(self) -> Iterator[Row]:
        for word, (line, said) in self._said.items():
            fields = {"output": self._outputs[word]} if word in self._outputs else None
            yield Row(line, Entry(word, pronunciations=said, aliases=self._aliases.get(word, ()), fields=fields))
