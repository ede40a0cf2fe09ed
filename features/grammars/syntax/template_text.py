"""The text of one of hassil's templates. Its own parser would double the time that a large grammar takes to load."""

import re
from collections.abc import Callable, Iterator

from phonodex.features.grammars.syntax.expressions import (
    MAX_DEPTH,
    AnyOrder,
    Choice,
    Expression,
    Place,
    Series,
    Text,
)

_TOKEN = re.compile(r"\{(?:[^\\{}]|\\.)*+\}|<(?:[^\\<>]|\\.)*+>|(?:[^\\()\[\]{}<>|;]|\\.?)++|.")
_SYNTAX = re.compile(r"[(){}<>\[\]|@]")
_CLOSERS = {"(": ")", "[": "]"}

Resolve = Callable[[str, Place, int], Expression]  # from "<rule>" or "{list}", at a depth


def is_template(text: str) -> bool:
    return bool(_SYNTAX.search(text))


class TemplateParser:
    """Equal parts of different templates are one object, so that they are compiled once."""

    def __init__(self, resolve: Resolve) -> None:
        self._resolve = resolve
        self._leaves: dict[str, Expression] = {}
        self._groups: dict[tuple[object, ...], Expression] = {}

    def parse(self, text: str, place: Place, depth: int) -> Expression:
        try:
            return self._group(iter(_TOKEN.findall(" ".join(text.split()))), "", place, depth)
        except SyntaxError as fault:
            raise place.error(f'cannot read the template "{text[:100]}": {fault.msg}') from None

    def _group(self, tokens: Iterator[str], opener: str, place: Place, depth: int) -> Expression:
        if depth > MAX_DEPTH:
            raise place.error("groups and rules lie too deep within each other here")
        series: list[Expression] = []
        ways = [[series]]  # the alternatives, each of them parts in any order
        for token in tokens:
            if token in _CLOSERS:
                series.append(self._group(tokens, token, place, depth + 1))
            elif token == "|":
                ways.append([series := []])
            elif token == ";":
                ways[-1].append(series := [])
            elif token == _CLOSERS.get(opener):
                break
            else:
                series.append(self._leaves.get(token) or self._leaf(token, place, depth))
        else:
            if opener:
                raise SyntaxError(f'"{opener}" is never closed')
        if ways == [[[]]]:
            raise SyntaxError("it is empty, or has empty brackets")
        body = self._one(Choice, [self._one(AnyOrder, [self._one(Series, part) for part in way]) for way in ways])
        return self._one(Choice, [body, self._one(Series, [])]) if opener == "[" else body

    def _one(self, kind: type[Series | Choice | AnyOrder], parts: list[Expression]) -> Expression:
        if len(parts) == 1:
            return parts[0]
        key = (kind, *map(id, parts))
        return self._groups.get(key) or self._groups.setdefault(key, kind(tuple(parts)))

    def _leaf(self, token: str, place: Place, depth: int) -> Expression:
        if token in (")", "]", "}", ">"):
            raise SyntaxError(f'"{token}" closes nothing')
        if token in ("{", "<"):
            raise SyntaxError(f'"{token}" is never closed')
        if token in ("{}", "<>"):
            raise SyntaxError("it is empty, or has empty brackets")
        text = re.sub(r"\\(.)", r"\1", token)
        leaf = self._resolve(text, place, depth + 1) if token[0] in "{<" else Text(text, place)
        return self._leaves.setdefault(token, leaf)
