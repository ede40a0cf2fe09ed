"""JSON Lines, and JSON of any size: a list of entries, alone or under a key, or an object of entries by id."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from phonodex.errors import EntryError
from phonodex.formats.catalogues.json_form import TOO_DEEP, json_cell, json_entry, with_text_key
from phonodex.formats.limits import MAX_LINE_CHARACTERS
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note, Row, shown
from phonodex.formats.tables.columns import is_known, names_a_text
from phonodex.formats.tables.header_names import plain_name
from phonodex.formats.tables.records import Record, Table
from phonodex.formats.tables.table_rows import table_rows
from phonodex.formats.tables.weights import Exact, Weights

_SPACE = re.compile(r"[ \t\r\n\ufeff\x1a]*")
_LONGEST_TOKEN = 12  # of those that are not strings and can be cut into something else: an escaped surrogate pair
_SAMPLE_OBJECTS = 50
_SHAPE = 'Give a list of strings, or of objects such as {"text": "Leeds"}.'
_PARTS_OF_AN_ENTRY = ("alias", "aliases", "pronunciation", "pronunciations")


class _Repeated(dict[str, Any]):
    """This is an object in which `key` stands twice. JSON parsers keep the last value, and say nothing."""

    key: str


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(obj := dict(pairs)) < len(pairs):
        obj = _Repeated(obj)
        obj.key = next(key for (key, _), kept in zip(pairs, chain(obj, [None]), strict=False) if key != kept)
    return obj


_DECODER = json.JSONDecoder(parse_int=Exact, parse_float=Exact, object_pairs_hook=_object, strict=False)


class _Item(NamedTuple):
    line: int
    value: Any
    raw: str


def is_json_value(line: str) -> bool:
    try:
        _DECODER.decode(line)
    except (ValueError, RecursionError):
        return False
    return True


def json_lines_rows(lines: Iterable[str], options: ReadOptions, note: Note) -> Iterator[Row | BadRow]:
    def items() -> Iterator[_Item | BadRow]:
        for number, line in enumerate(lines, 1):
            if line.strip():
                raw = line.rstrip("\r\n")
                try:
                    yield _Item(number, _DECODER.decode(raw), raw)
                except json.JSONDecodeError as error:
                    reason = f"this is not JSON ({_cause(error)}, column {error.colno}). Write one whole object a line."
                    yield BadRow(number, reason, raw)
                except RecursionError:
                    yield BadRow(number, TOO_DEEP, raw)

    return _rows(items(), options, note)


def json_rows(chunks: Iterator[str], options: ReadOptions, note: Note) -> Iterator[Row | BadRow]:
    return _rows(_documents(_Scanner(chunks), options, note), options, note)


def _rows(items: Iterator[_Item | BadRow], options: ReadOptions, note: Note) -> Iterator[Row | BadRow]:
    weights = Weights(options.decimal, point_is_decimal=True)
    if (first := next(items, None)) is None:
        return
    items = chain([first], items)
    if isinstance(first, _Item) and isinstance(first.value, list):
        yield from table_rows(Table(_records(items), options, weights, "table"), note)
        return
    start = list(islice(items, _SAMPLE_OBJECTS))
    if objects := [item.value for item in start if isinstance(item, _Item) and isinstance(item.value, dict)]:
        options = with_text_key(objects, options, note)
    for item in chain(start, items):
        if isinstance(item, BadRow):
            yield item
            continue
        try:
            if isinstance(item.value, _Repeated):
                raise EntryError(f"the key {shown(item.value.key)} stands twice. Keep one.")
            yield Row(item.line, json_entry(item.value, options, weights, item.line))
        except EntryError as error:
            yield BadRow(item.line, str(error), item.raw)


def _records(items: Iterable[_Item | BadRow]) -> Iterator[Record | BadRow]:
    for item in items:
        if isinstance(item, BadRow):
            yield item
        elif not isinstance(item.value, list) or any(isinstance(cell, dict | list) for cell in item.value):
            yield BadRow(item.line, f"this is neither an entry nor a row of cells. {_SHAPE}", item.raw)
        elif any(cells := [cell if isinstance(cell, Exact) else json_cell(cell).strip() for cell in item.value]):
            yield item.line, cells, item.raw


def _documents(scanner: "_Scanner", options: ReadOptions, note: Note) -> Iterator[_Item | BadRow]:
    first = True
    while mark := scanner.peek():
        if mark == "[":
            yield from scanner.elements()
        elif mark == "{" and first:
            yield from _outer_object(scanner, options, note)
        else:
            yield scanner.value()  # objects one after another, as jq prints them
        first = False


def _outer_object(scanner: "_Scanner", options: ReadOptions, note: Note) -> Iterator[_Item | BadRow]:
    """Read an object that is one entry, a wrapper round a list, or entries by id. Hold members until that shows."""
    line, start = scanner.line, scanner.offset
    held: list[tuple[str, _Item]] = []
    lists: dict[str, list[_Item]] = {}
    chosen = None
    keys = scanner.keys()
    for key in keys:
        if scanner.peek() != "[":
            held.append((key, scanner.value()))
        elif options.sheet is not None and key != options.sheet:
            held.append((key, _Item(scanner.line, [], "[]")))
            all(scanner.elements())
        else:
            elements, some = scanner.elements(), []
            for element in elements:
                some.append(element)
                if scanner.offset - start > MAX_LINE_CHARACTERS:
                    break
            if some and (key == options.sheet or _may_be_entries(key, some[0].value)):
                lists[key] = some
            if scanner.offset - start > MAX_LINE_CHARACTERS:
                if key in lists:
                    chosen = _only_list(lists)
                    yield from chain(some, elements)
                else:
                    all(elements)
                start = scanner.offset
            held.append((key, _Item(line, [one.value for one in some], f"[{', '.join(one.raw for one in some)}]")))
        if scanner.offset - start > MAX_LINE_CHARACTERS and not lists:
            yield from map(_keyed, chain(held, ((key, scanner.value()) for key in keys)))
            return

    obj = _object([(key, item.value) for key, item in held])
    texts = [key for key, value in obj.items() if names_a_text(key, options) and isinstance(value, str)]
    only_strings = all(isinstance(some[0].value, str) for some in lists.values())
    is_entry = texts and (only_strings or scanner.peek() or "text" in texts or options.text_columns)
    if options.sheet is not None and options.sheet not in lists:
        raise FileFault(f"there is no list {shown(options.sheet)} for --sheet. The keys are {_listed(obj)}.", line)
    if lists and (chosen or options.sheet or not is_entry):
        key = _only_list(lists)
        if beside := [name for name in obj if name != key and is_known(name) and isinstance(obj[name], list)]:
            raise FileFault(f"{shown(key)} and {shown(beside[0])} are columns, not entries. {_SHAPE}", line)
        if len(obj) > 1 and options.sheet is None:
            note(f"the entries are those under {shown(key)}; the other keys are left out.")
        yield from () if chosen else lists[key]
    elif not texts and all(isinstance(value, dict) for value in obj.values()):
        if columns := [key for key in obj if names_a_text(key, options)]:
            raise FileFault(f"{shown(columns[0])} is a column, not an entry. {_SHAPE}", line)
        yield from map(_keyed, held)
    elif not texts and not any(map(is_known, obj)):
        if any(obj.values()):
            raise FileFault(f'no key is called "text" or "name": there are {_listed(obj)}. {_SHAPE}', line)
    else:
        yield _Item(line, obj, "{" + ", ".join(f"{json.dumps(key)}: {item.raw}" for key, item in held) + "}")


def _may_be_entries(key: str, first: object) -> bool:
    if plain_name(key) in _PARTS_OF_AN_ENTRY:
        return False
    return isinstance(first, str | list | dict) and not isinstance(first, Exact)


def _only_list(lists: dict[str, list[_Item]]) -> str:
    if len(lists) > 1:
        raise FileFault(f"there are several lists: {_listed(lists)}. Give --sheet the key of the one to read.")
    return next(iter(lists))


def _keyed(member: tuple[str, _Item]) -> _Item | BadRow:
    key, (line, value, raw) = member
    if not isinstance(value, dict):
        return BadRow(line, f"the value of {shown(key)} is not an object. {_SHAPE}", raw)
    if not any(plain_name(name) == "id" for name in value):
        value["id"] = key
    return _Item(line, value, raw)


def _listed(keys: dict[str, Any]) -> str:
    return ", ".join(map(shown, list(keys)[:8])) + (", …" if len(keys) > 8 else "")


def _cause(error: json.JSONDecodeError) -> str:
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


class _Scanner:
    """The scanner walks the outer lists and objects, and leaves each value inside them to the json module.

    ijson would do the walking, but it tells no line, rewrites numbers (1e3 as 1E+3), turns a lone surrogate into "?",
    gives up the whole file at one stray byte or tab, and has no limit on a value's size.
    """

    def __init__(self, chunks: Iterator[str]) -> None:
        self._chunks = chunks
        self._text = ""
        self._at = 0
        self.offset = 0
        self.line = 1

    def peek(self) -> str:
        """Return the next character that is not space, or "" at the end."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._advance(space.end() if space else self._at)
            if self._at < len(self._text) or not self._more():
                return self._text[self._at : self._at + 1]

    def value(self) -> _Item:
        self.peek()
        while True:
            full = len(self._text) - self._at > MAX_LINE_CHARACTERS
            try:
                value, end = _DECODER.raw_decode(self._text, self._at)
            except RecursionError:
                raise FileFault(TOO_DEEP, self.line) from None
            except json.JSONDecodeError as error:
                cut = error.pos + _LONGEST_TOKEN > len(self._text) or error.msg.startswith("Unterminated")
                if cut and full:
                    reason = f"one value has more than {MAX_LINE_CHARACTERS:,} characters, the limit. {_SHAPE}"
                    raise FileFault(reason, self.line) from None
                if cut and self._more():
                    continue
                self._advance(error.pos)
                raise self._fault(_cause(error)) from None
            if end + _LONGEST_TOKEN < len(self._text) or full or not self._more():
                item = _Item(self.line, value, self._text[self._at : end])
                self._advance(end)
                return item

    def elements(self) -> Iterator[_Item]:
        for _ in self._members("]"):
            yield self.value()

    def keys(self) -> Iterator[str]:
        """Yield an object's keys. The caller takes each key's value before it asks for the next."""
        for _ in self._members("}"):
            if self.peek() != '"':
                raise self._fault("expecting a key in double quotes")
            key = self.value().value
            if self.peek() != ":":
                raise self._fault("expecting ':'")
            self._advance(self._at + 1)
            yield key

    def _members(self, closing: str) -> Iterator[None]:
        self._advance(self._at + 1)
        while self.peek() != closing:
            yield
            if (mark := self.peek()) == ",":
                self._advance(self._at + 1)
            elif mark != closing:
                raise self._fault(f"expecting ',' or '{closing}'")
        self._advance(self._at + 1)

    def _fault(self, cause: str) -> FileFault:
        place = shown(self._text[self._at : self._at + 20]) if self._at < len(self._text) else "the end of the file"
        return FileFault(f"this is not valid JSON ({cause} at {place}). Fix it, or check --format.", self.line)

    def _advance(self, to: int) -> None:
        self.line += self._text.count("\n", self._at, to)
        self.offset += to - self._at
        self._at = to

    def _more(self) -> bool:
        if (chunk := next(self._chunks, None)) is None:
            return False
        self._text, self._at = self._text[self._at :] + chunk, 0
        return True
