"""A back-off n-gram model, read from an ARPA file."""

import math
import os
import re
from array import array
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from phonodex.errors import UsageError
from phonodex.formats.text_files import text_lines

History = tuple[int, ...]

MAX_ORDER = 9
_MAX_LINE_BYTES = 1 << 16
_WAY_OUT = "Give an ARPA file as text, not a binary model or one that is truncated or damaged."
_LINES_A_CHECK = 10_000
_NATS = math.log(10)
_NEVER = -99.0  # ARPA's way to write the logarithm of 0
_UNKNOWN = -7.0  # for a word that a model with no <unk> lacks
_COUNT = re.compile(rb"ngram\s+(\d{1,3})\s*=\s*(\d{1,18})")
_SECTION = re.compile(rb"\\(\d{1,3})-grams:")


class LanguageModel:
    """An n-gram model in ARPA format, plain or gzipped: its path, or its bytes. Threads may share it.

    Case is ignored. `max_bytes` bounds the unpacked text, and `check_cancelled` is called now and then, and may raise.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | bytes,
        *,
        max_bytes: float = math.inf,
        check_cancelled: Callable[[], None] = lambda: None,
    ) -> None:
        self._source = source if isinstance(source, bytes) else Path(source).absolute()
        self._name = "the language model" if isinstance(source, bytes) else os.fspath(source)
        self._numbers: dict[str, int] = {}
        self._line = 0
        self.order = 0
        self._read(self._lines(max_bytes, check_cancelled))
        self.start: History = (self._numbers["<s>"],) if "<s>" in self._numbers else ()

    def to_bytes(self) -> bytes:
        """The file as it was given, for a server."""
        return self._source if isinstance(self._source, bytes) else self._source.read_bytes()

    def __contains__(self, word: str) -> bool:
        return word in self._numbers

    def score(self, history: History, word: str) -> tuple[float, History]:
        """The natural logarithm of a case-folded word's probability, and as much history as matters after it."""
        number = self._numbers.get(word, self._numbers.get("<unk>"))
        if number is None:
            return _UNKNOWN * _NATS, ()
        ngram, backed_off = (*history, number), 0.0
        while (row := self._find(ngram)) is None:
            if (context := self._find(ngram[:-1])) is not None:
                backed_off += self._backoffs.item(context)
            ngram = ngram[1:]
        return (backed_off + self._probabilities.item(row)) * _NATS, ngram[len(ngram) == self.order :]

    def _find(self, ngram: History) -> int | None:
        key = hash(ngram)
        row = int(self._keys.searchsorted(key))
        return row if row < len(self._keys) and self._keys.item(row) == key else None

    def _lines(self, max_bytes: float, check_cancelled: Callable[[], None]) -> Iterator[bytes]:
        size = 0
        for text in text_lines(self._source, self._name, _WAY_OUT, lenient=True):
            line = text.encode(errors="surrogateescape")  # as bytes, only ASCII spaces part words
            self._line, size = self._line + 1, size + len(line)
            if size > max_bytes:
                raise UsageError(f"{self._name} unpacks to more than the limit of {max_bytes / 2**20:g} MiB. Prune it.")
            if len(line) >= _MAX_LINE_BYTES:
                raise self._wrong("the line is too long for an ARPA file")
            if not self._line % _LINES_A_CHECK:
                check_cancelled()
            if line := line.strip():
                yield line

    def _read(self, lines: Iterator[bytes]) -> None:
        if b"\\data\\" not in lines:
            raise UsageError(f"{self._name} has no \\data\\ line. {_WAY_OUT}")
        # An n-gram is kept as a 64-bit hash of its words' numbers, which takes a tenth of the memory of a dictionary.
        keys, probabilities, backoffs = array("q"), array("f"), array("f")
        spelt: dict[bytes, int] = {}
        missing: dict[int, int] = {}
        for line in lines:
            if line == b"\\end\\":
                break
            if line.startswith(b"\\") or not self.order:
                self._heading(line, missing)
                continue
            probability, words, backoff = self._parts(line)
            if self.order == 1:
                word = words[0].decode(errors="replace").casefold()
                spelt[words[0]] = self._numbers.setdefault(word, len(self._numbers))
            try:
                keys.append(hash(tuple([spelt[word] for word in words])))
            except KeyError as error:
                raise self._wrong(f"{error.args[0][:40].decode(errors='replace')!r} is not among the 1-grams") from None
            probabilities.append(probability)
            backoffs.append(backoff)
            missing[self.order] -= 1
        else:
            raise self._wrong("the file ends with no \\end\\")
        if not keys:
            raise self._wrong("there are no n-grams")
        if short := [order for order, count in missing.items() if count > 0]:
            raise self._wrong(f"there are fewer {short[0]}-grams than the header says")
        # Of n-grams that differ only in case, the likeliest comes first and is the one found.
        order = np.lexsort((-np.asarray(probabilities), np.asarray(keys)))
        self._keys, self._probabilities, self._backoffs = (
            np.asarray(column)[order] for column in (keys, probabilities, backoffs)
        )

    def _heading(self, line: bytes, missing: dict[int, int]) -> None:
        if count := _COUNT.fullmatch(line):
            if not 1 <= int(count[1]) <= MAX_ORDER:
                raise self._wrong(f"the order must be 1 to {MAX_ORDER}")
            missing[int(count[1])] = int(count[2])
        elif (section := _SECTION.fullmatch(line)) and int(section[1]) == self.order + 1 in missing:
            self.order += 1
        else:
            raise self._wrong(f'expected "ngram {self.order + 1}=COUNT" and later "\\{self.order + 1}-grams:"')

    def _parts(self, line: bytes) -> tuple[float, list[bytes], float]:
        first, *rest = line.split()
        try:
            probability, backoff = float(first), float(rest[-1]) if len(rest) > self.order else 0.0
        except ValueError:
            probability = backoff = math.nan
        if not (0 <= len(rest) - self.order <= 1 and probability <= 0 and backoff < -_NEVER):
            raise self._wrong(f"expected a log probability, {self.order} word(s) and perhaps a back-off weight")
        return max(probability, _NEVER), rest[: self.order], max(backoff, _NEVER)

    def _wrong(self, cause: str) -> UsageError:
        return UsageError(f"{self._name}, line {self._line}: {cause}. Give a whole file in ARPA format.")
