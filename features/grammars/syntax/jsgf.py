"""The JSpeech Grammar Format. A public rule is an intent, and a tag makes a slot of what it follows."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from phonodex.features.grammars.syntax.expressions import (
    MAX_DEPTH,
    Budget,
    Choice,
    Close,
    Cost,
    Expression,
    Hole,
    Intent,
    Open,
    Place,
    Repeat,
    Rule,
    Series,
    Template,
    Templates,
    Text,
    catalogue_slot,
    optional,
    words,
)
from phonodex.features.grammars.syntax.ranges import number_slot

_TOKEN = re.compile(
    r"""(?P<space>\s+|//[^\n]*|/\*.*?\*/|\#JSGF[^;\n]*;?)
    |(?P<rule><[^<>\s]+>)
    |(?P<tag>\{(?:[^\\}]|\\.)*+\})
    |(?P<quoted>"(?:[^\\"\n]|\\.)*+")
    |(?P<weight>/(?!\*)[^/\n]*/)
    |(?P<sign>[;=|*+()\[\]])
    |(?P<word>[^\s;=|*+()\[\]<>{}"/]+)""",
    re.VERBOSE | re.DOTALL,
)
_START = re.compile(r"\ufeff?\s*+(?:#JSGF|//|/\*|grammar\s+[\w.$-]+\s*;|import\s*<|(?:public\s*)?<[^<>\s]+>\s*=)")
_RANGE = re.compile(r"(-?\d{1,15})\.\.(-?\d{1,15})(?:,(\d{1,15}))?")
_URL = re.compile(r"://|^(?:https?|ftp|file|data):", re.IGNORECASE)


class _Token(NamedTuple):
    kind: str
    text: str
    place: Place


@dataclass
class _Module:
    name: str = ""
    imports: list[_Token] = field(default_factory=list)
    rules: dict[str, Rule] = field(default_factory=dict)
    public: dict[str, Place] = field(default_factory=dict)
    references: list[tuple[Rule, _Token]] = field(default_factory=list)

    def is_called(self, name: str) -> bool:
        return name in (self.name, self.name.rpartition(".")[2])


def is_jsgf(text: str) -> bool:
    return bool(_START.match(text))


def imported_grammars(name: str, text: str) -> list[str]:
    tokens = list(_tokens(name, text, Budget()))
    rules = [after for one, after in pairwise(tokens) if one[:2] == ("word", "import")]
    return [rule.text.rpartition(".")[0] for rule in rules if rule.kind == "rule"]


def read_jsgf(files: Sequence[tuple[str, str]], read: Templates, budget: Budget) -> None:
    """Adds to `read`. The public rules of a grammar that another imports are not intents."""
    modules = [_Parser(_tokens(name, text, budget), read, budget).module() for name, text in files]
    imported: set[str] = set()
    for module in modules:
        visible: dict[str, list[Rule]] = {}
        for token in module.imports:
            budget.spend(token.place, len(modules))
            source, names = _exported(modules, token)
            budget.spend(token.place, len(names))
            if source is not modules[0]:
                imported.add(source.name)
            for name in names:
                visible.setdefault(name, []).append(source.rules[name])
        for reference, token in module.references:
            budget.spend(token.place, 1 + len(modules) // 8)
            reference.body = _resolved(modules, module, visible, token)
    for module in modules:
        for name, place in module.public.items() if module.name not in imported else ():
            read.templates.append(Template(module.rules[name], Intent(name, len(read.templates)), place))


def _exported(modules: list[_Module], token: _Token) -> tuple[_Module, list[str]]:
    grammar, _, name = token.text.rpartition(".")
    source = next((module for module in modules if grammar and module.is_called(grammar)), None)
    if source is None:
        raise token.place.error(f'<{token.text}> is from the grammar "{grammar}", whose file was not given or found')
    if name != "*" and name not in source.public:
        raise token.place.error(f"the grammar {grammar} has no public rule <{name}>")
    return source, list(source.public) if name == "*" else [name]


def _resolved(modules: list[_Module], module: _Module, visible: dict[str, list[Rule]], token: _Token) -> Rule:
    grammar, _, name = token.text.rpartition(".")
    if name in module.rules and (not grammar or module.is_called(grammar)):
        return module.rules[name]
    if grammar and name != "*":
        return _exported(modules, token)[0].rules[name]
    if name not in visible:
        raise token.place.error(f"the rule <{token.text}> is not defined")
    if len(set(visible[name])) > 1:
        raise token.place.error(f"two imported grammars have a rule <{name}>. Write <grammar.{name}>.")
    return visible[name][0]


def _tokens(name: str, text: str, budget: Budget) -> Iterator[_Token]:
    at, line = int(text.startswith("\ufeff")), 1
    while at < len(text):
        place, found = Place(name, line), _TOKEN.match(text, at)
        if not found:
            fault = "closes nothing" if text[at] in ">}" else "is never closed"
            raise place.error(f'"{text[at]}" {fault}. Put quotes around a word that has it.')
        kind, token = str(found.lastgroup), found[0]
        at, line = found.end(), line + token.count("\n")
        if kind in ("rule", "word") and _URL.search(token.lstrip("<")):
            raise place.error(f"{token} is refused: a grammar reads nothing from a URL. Put the file beside this one.")
        if kind != "space":
            budget.spend(place)
            yield _Token(kind, token if kind in ("sign", "word") else re.sub(r"\\(.)", r"\1", token[1:-1]), place)
    yield _Token("end", "the end of the file", Place(name, line - text.endswith("\n")))


class _Parser:
    def __init__(self, tokens: Iterator[_Token], read: Templates, budget: Budget) -> None:
        self._tokens, self._read, self._budget = tokens, read, budget
        self._next = self._last = next(tokens)
        self._module = _Module()

    def module(self) -> _Module:
        module = self._module
        while self._next.kind != "end":
            if self._take("word", "grammar"):
                module.name = self._need("word", "the grammar's name").text
            elif self._take("word", "import"):
                module.imports.append(self._need("rule", "a rule to import, as <grammar.rule>"))
            else:
                public = self._take("word", "public")
                name = self._need("rule", "a rule, as in <name> = words;")
                if name.text in module.rules:
                    raise name.place.error(f"the rule <{name.text}> is defined twice")
                self._close("=")
                module.rules[name.text] = Rule(self._choice(0))
                if public:
                    module.public[name.text] = name.place
            self._close(";")
        return module

    def _take(self, kind: str, text: str | None = None) -> _Token | None:
        if self._next.kind != kind or text not in (None, self._next.text):
            return None
        self._last, self._next = self._next, next(self._tokens)
        return self._last

    def _need(self, kind: str, what: str) -> _Token:
        if token := self._take(kind):
            return token
        raise self._next.place.error(f'expected {what}, but found "{self._next.text}"')

    def _close(self, sign: str) -> None:
        if not self._take("sign", sign):
            hint = ' Does the rule before it lack its ";"?' if self._next.text == "=" else ""
            raise self._last.place.error(f'expected "{sign}", but found "{self._next.text}".{hint}')

    def _choice(self, depth: int) -> Expression:
        place = self._next.place
        if depth > MAX_DEPTH // 2:
            raise place.error("groups lie too deep within each other here")
        ways = [(self._weight(), self._series(depth))]
        while self._take("sign", "|"):
            ways.append((self._weight(), self._series(depth)))
        weights = [weight for weight, _ in ways if weight is not None]
        if not weights:
            return ways[0][1] if len(ways) == 1 else Choice(tuple(way for _, way in ways))
        if len(weights) < len(ways):
            raise place.error("if one alternative has a weight, each needs one")
        top = max(weights)
        return Choice(tuple(Series((Cost(math.log(top) - math.log(weight)), way)) for weight, way in ways if weight))

    def _weight(self) -> float | None:
        if not (token := self._take("weight")):
            return None
        try:
            weight = float(token.text.strip().rstrip("fF"))
        except ValueError:
            weight = math.nan
        if not 0 <= weight < math.inf:
            raise token.place.error(f"the weight /{token.text}/ must be a number, 0 or more")
        return weight

    def _series(self, depth: int) -> Expression:
        parts = [self._item(depth)]
        while self._next.kind in ("word", "quoted", "rule") or self._next[:2] in (("sign", "("), ("sign", "[")):
            parts.append(self._item(depth))
        return parts[0] if len(parts) == 1 else Series(tuple(parts))

    def _item(self, depth: int) -> Expression:
        item: Expression
        if token := self._take("word"):
            item = words(token.text, token.place)
        elif token := self._take("quoted"):
            item = Series((words("", token.place), Text(" ".join(token.text.split()), token.place, whole=True)))
        elif self._take("sign", "("):
            item = self._choice(depth + 1)
            self._close(")")
        elif self._take("sign", "["):
            item = optional(self._choice(depth + 1))
            self._close("]")
        else:
            item = self._reference(self._need("rule", "a word, a <rule> or a group"))
        while True:
            if self._take("sign", "+"):
                item = Repeat(item)
            elif self._take("sign", "*"):
                item = optional(Repeat(item))
            elif token := self._take("tag"):
                item = _tagged(item, token)
            else:
                return item

    def _reference(self, token: _Token) -> Expression:
        if token.text in ("NULL", "VOID"):
            return Series() if token.text == "NULL" else Choice()
        if found := _RANGE.fullmatch(token.text):
            bounds = int(found[1]), int(found[2]), int(found[3] or 1)
            return _Number(number_slot("number", *bounds, (), 1, token.place, self._budget, self._read.language).parts)
        name, _, filters = token.text.partition(":")
        if name != "CATALOGUE":
            self._module.references.append((reference := Rule(), token))
            return reference
        where: dict[str, list[str]] = {}
        for field_name, equals, value in (one.partition("=") for one in filters.split(",") if filters):
            if not equals:
                raise token.place.error("a filter is written <CATALOGUE:field=value,field=value>")
            where.setdefault(field_name, []).append(value)
        return catalogue_slot("entry", where, token.place, self._read.links)


class _Number(Series):
    """A range that no tag has named yet."""


def _tagged(item: Expression, tag: _Token) -> Expression:
    name, equals, value = (part.strip() for part in tag.text.partition("="))
    if not name:
        return item
    if isinstance(item, Hole):
        return Series((replace(item, name=name),))
    if isinstance(item, _Number):
        return Series((Open(name), *item.parts[1:]))
    return Series((Open(name), item, Close(value.strip("\"';") if equals else None)))
