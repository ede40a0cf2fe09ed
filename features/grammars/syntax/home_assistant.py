"""Home Assistant's sentence files, and speech-to-phrase's shorter form of them."""

import json
import math
import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from phonodex.features.grammars.syntax.expressions import (
    Budget,
    Choice,
    Close,
    Expression,
    Hole,
    Intent,
    Link,
    Open,
    Place,
    Rule,
    Series,
    Template,
    Templates,
    Text,
    catalogue_slot,
)
from phonodex.features.grammars.syntax.ranges import number_slot
from phonodex.features.grammars.syntax.template_text import TemplateParser, is_template
from phonodex.features.grammars.syntax.yaml_tree import Node, read_yaml
from phonodex.index.store.field_cases import folded

MAX_TEMPLATE_CHARACTERS = 20_000
# Home Assistant fills these lists from its registry. Here the catalogue stands for that.
_SUPPLIED = {"name": (), "area": (("type", ("area",)),), "floor": (("type", ("floor",)),)}
_WHEREABOUTS = (Link("area", "area", ""), Link("floor", "floor", ""))
# Speech-to-phrase supplies these lists of numbers.
_SUPPLIED_RANGES = {"brightness": ("0", "100"), "seconds": ("1", "100"), "minutes": ("1", "100"), "hours": ("1", "100")}
# Home Assistant's intents.yaml names groups of domains. This one holds where that file is not given.
_DOMAIN_GROUPS = {"default": ["light", "switch", "fan", "media_player", "input_boolean", "climate"]}
_TENTHS = {None: (), "halves": (5,), "tenths": tuple(range(1, 10))}
_PLAIN_WORDS = re.compile(r"[a-z' ]*")


def read_home_assistant(files: Sequence[tuple[str, str]], read: Templates, budget: Budget) -> Templates:
    """Add to `read`, and return it with its language. The files share their rules and lists, as in Home Assistant."""
    documents = [read_yaml(name, text, budget) for name, text in files]
    rules: dict[str, Node] = {}
    lists: dict[str, Node] = {}
    for document in documents:
        if not isinstance(document.value, dict | None):
            raise document.place.error('this is neither YAML with "intents" nor JSGF, which starts with "#JSGF V1.0;"')
        language = document.get("language")
        if language.value is not None:
            read = read.in_language(language.text("language"), language.place)
        rules |= document.get("expansion_rules").pairs("expansion_rules")
        for name, node in document.get("lists").pairs("lists").items():
            node = Node({"values": node}, node.place) if isinstance(node.value, list) else node
            lists[name] = _joined(lists[name], node) if name in lists else node
        for node in document.get("wildcards").items("wildcards"):
            lists.setdefault(node.text("a wildcard"), _mapping(node.place, wildcard="true"))
        skipped = document.get("skip_words").items("skip_words")
        read.skip_words.extend(Text(node.text("a skip word"), node.place) for node in skipped)
    shared = _Scope(rules, lists, read, budget)
    for name, block in (one for document in documents for one in _blocks(document)):
        if _is_short(block):
            block = _in_full(block)
            read.verbatim.add(name)
            for list_name, (first, last) in _SUPPLIED_RANGES.items():
                if list_name not in lists:
                    lists[list_name] = Node(
                        {"range": _mapping(block.place, **{"from": first, "to": last})}, block.place
                    )
        own_rules, own_lists = (block.get(key).pairs(key) for key in ("expansion_rules", "lists"))
        own = own_rules or own_lists
        scope = _Scope(ChainMap(own_rules, rules), ChainMap(own_lists, lists), read, budget) if own else shared
        intent = _intent(name, len(read.templates), block, documents)
        if "sentences" not in block.pairs("an item of data"):
            raise block.place.error(f'this item of {name} needs "sentences"')
        for node in block.get("sentences").items("sentences"):
            read.templates.append(Template(scope.template(node), intent, node.place))
    return read


def _mapping(place: Place, **texts: str) -> Node:
    return Node({key: Node(text, place) for key, text in texts.items()}, place)


def _is_short(block: Node) -> bool:
    """Whether it is in speech-to-phrase's form."""
    return isinstance(block.value, str) or "domains" in block.pairs("an item of data")


def _in_full(block: Node) -> Node:
    if isinstance(block.value, str):
        return Node({"sentences": Node([block], block.place)}, block.place)
    given = block.pairs("an item of data")
    context = {key: node for key, node in given.items() if key == "device_class" or "_supports_" in key}
    context |= {"domain": given["domains"]} | block.get("requires_context").pairs("requires_context")
    return Node(given | {"requires_context": Node(context, block.place)}, block.place)


def _joined(earlier: Node, later: Node) -> Node:
    if earlier.get("values").value is None or later.get("values").value is None:
        return later
    values = [value for node in (earlier, later) for value in node.get("values").items("values")]
    return Node({"values": Node(values, later.place)}, later.place)


def _blocks(document: Node) -> Iterator[tuple[str, Node]]:
    intents = document.get("intents").pairs("intents")
    if "data" in document.pairs("the file"):  # the file is one of its intent's folder
        path = _path(document.place)
        intents = intents | {path.parent.name or path.stem: document}
    for name, intent in intents.items():
        if "data" not in intent.pairs(f"the intent {name}"):
            raise intent.place.error(f'the intent {name} needs "data": a list of items that have "sentences"')
        yield from ((name, block) for block in intent.get("data").items("data"))


def _intent(name: str, rank: int, block: Node, documents: Sequence[Node]) -> Intent:
    slots = _strings(block.get("slots"), "slots")
    requires, excludes = (_context(block.get(key), key) for key in ("requires_context", "excludes_context"))
    if block.get("inferred_domain").value:
        slots.setdefault("domain", block.get("inferred_domain").text("inferred_domain"))
    if isinstance(group := block.get("name_domains").value, str):
        requires["domain"] = tuple(_domain_group(group, name, block.place, documents))
    elif domains := block.get("name_domains").texts("name_domains"):
        requires["domain"] = tuple(domains)
    return Intent(name, rank, slots, _folded(requires), _folded(excludes))


def _folded(context: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
    return {folded(key): tuple(map(folded, values)) for key, values in context.items()}


def _domain_group(group: str, intent: str, place: Place, documents: Sequence[Node]) -> list[str]:
    """intents.yaml has groups for each file of each intent. A name that is no group is one domain."""
    for document in documents:
        if isinstance(document.get(intent).value, dict):
            combination = document.get(intent).get("slot_combinations").get(_path(place).stem)
            if domains := combination.get("name_domain_groups").get(group).texts("a group of domains"):
                return domains
    return _DOMAIN_GROUPS.get(group, [group])


def _path(place: Place) -> PurePosixPath:
    return PurePosixPath(place.file.replace("\\", "/"))


def _context(node: Node, what: str) -> dict[str, tuple[str, ...]]:
    given = {key: one.get("value") if isinstance(one.value, dict) else one for key, one in node.pairs(what).items()}
    return {key: tuple(one.texts(what)) for key, one in given.items() if one.value is not None}


def _string(node: Node) -> str:
    return node.value if isinstance(node.value, str) else json.dumps(node.plain(), ensure_ascii=False)


def _strings(node: Node, what: str) -> dict[str, str]:
    return {key: _string(value) for key, value in node.pairs(what).items() if value.value is not None}


def _is_on(node: Node) -> bool:
    return isinstance(node.value, str) and node.value.lower() in ("true", "yes", "on")


def _number(node: Node, key: str, default: float | None = None, *, whole: bool = True) -> float:
    given = node.get(key)
    if given.value is None and default is not None:
        return default
    try:
        number = float(given.value) if isinstance(given.value, str) else math.nan
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or (whole and not number.is_integer()):
        raise given.place.error(f'the range needs a {"whole " * whole}number for "{key}"')
    return number


class _Scope:
    """Rules and lists are read when first used, as a shared file holds many that a grammar does not need."""

    def __init__(self, rules: Mapping[str, Node], lists: Mapping[str, Node], read: Templates, budget: Budget) -> None:
        self._rules, self._lists, self._read, self._budget = rules, lists, read, budget
        self._known: dict[tuple[str, str], Rule] = {}
        self._parser = TemplateParser(self._reference)

    def template(self, node: Node, depth: int = 0) -> Expression:
        text = node.text("a template")
        if len(text) > MAX_TEMPLATE_CHARACTERS:
            raise node.place.error(f"the template has {len(text)} characters; the limit is {MAX_TEMPLATE_CHARACTERS}")
        self._budget.spend(node.place, 1 + len(text) // 4)
        return self._parser.parse(text, node.place, depth)

    def _reference(self, text: str, place: Place, depth: int) -> Expression:
        if text[0] == "<":
            return self._rule(text[1:-1].strip(), place, depth)
        name, colon, slot = text[1:-1].partition(":")
        name = name if colon else name.removeprefix("@")
        return self._slot(name.strip(), (slot.removeprefix("@") if colon else name).strip(), place, depth)

    def _rule(self, name: str, place: Place, depth: int) -> Rule:
        if "://" in name:
            raise place.error(f"<{name}> is refused: a grammar reads nothing from a URL")
        if name not in self._rules:
            raise place.error(
                f'the rule <{name}> is not defined. Add it under "expansion_rules", or give the file that has it too.'
            )
        if (name, "") not in self._known:
            rule = self._known[name, ""] = Rule()
            rule.body = self.template(self._rules[name], depth)
        return self._known[name, ""]

    def _slot(self, name: str, slot: str, place: Place, depth: int) -> Expression:
        if not slot:
            raise place.error(f"the slot of {{{name}:}} needs a name")
        if inline := re.fullmatch(r"(-?\d{1,15})\.\.(-?\d{1,15})(?:,(\d{1,15}))?", name):
            bounds = int(inline[1]), int(inline[2]), int(inline[3] or 1)
            return number_slot(slot, *bounds, (), 1, place, self._budget, self._read.language)
        if name in _SUPPLIED and name not in self._lists:
            return Hole(slot, where=_SUPPLIED[name], links=_WHEREABOUTS if name == "name" else (), implied_at=place)
        if name not in self._lists:
            raise place.error(
                f'the list {{{name}}} is not defined. Add it under "lists", or give the file that has it.'
            )
        if (name, slot) not in self._known:
            rule = self._known[name, slot] = Rule()
            rule.body = self._list(name, slot, depth)
        return self._known[name, slot]

    def _list(self, name: str, slot: str, depth: int) -> Expression:
        node = self._lists[name]
        kinds = node.pairs(f"the list {name}")
        if "values" in kinds:
            return Series(
                (Open(slot), Choice(tuple([self._value(one, depth) for one in kinds["values"].items("values")])))
            )
        if "range" in kinds:
            return self._range(slot, kinds["range"])
        if _is_on(node.get("wildcard")):
            return Hole(slot, free=True)
        if _is_on(node.get("catalogue")):
            if unknown := kinds.keys() - {"catalogue", "where"}:
                raise kinds[min(unknown)].place.error(f'a catalogue list takes only "where", not "{min(unknown)}"')
            where = node.get("where")
            values = {field: self._filter(one) for field, one in where.pairs("where").items()}
            return catalogue_slot(slot, values, where.place, self._read.links)
        raise node.place.error(f'the list {name} needs "values", "range", "wildcard: true" or "catalogue: true"')

    def _filter(self, node: Node) -> list[str]:
        if isinstance(node.value, dict) and len(node.value) == 1 and node.get(min(node.value)).value is None:
            return [f"{{{min(node.value)}}}"]  # "{city}" without its quotes
        return node.texts("a filter's value")

    def _value(self, node: Node, depth: int) -> Expression:
        close = Close()
        if isinstance(node.value, dict):
            if "in" not in node.value:
                raise node.place.error('a value is a text, or has "in" and "out"')
            fields = _strings(node.get("metadata"), "metadata") | _strings(node.get("context"), "context")
            out = node.get("out")
            node, close = node.get("in"), replace(close, fields=tuple(fields.items()))
            close = close if out.value is None else replace(close, id=_string(out))
        text = " ".join(node.text("a value").split())
        self._budget.spend(node.place)
        if is_template(text):
            return Series((self.template(node, depth), close))
        # "St. John" and "Henry VIII" are read rightly only as a whole.
        return Series((Text(text, node.place, whole=not _PLAIN_WORDS.fullmatch(text)), close))

    def _range(self, slot: str, node: Node) -> Expression:
        fractions = node.get("fractions")
        kind = None if fractions.value is None else fractions.text("fractions")
        if kind not in _TENTHS:
            raise fractions.place.error(f'fractions is "{kind}"; use halves or tenths')
        first, last, step = int(_number(node, "from")), int(_number(node, "to")), int(_number(node, "step", 1))
        multiplier = _number(node, "multiplier", 1, whole=False)
        return number_slot(
            slot, first, last, step, _TENTHS[kind], multiplier, node.place, self._budget, self._read.language
        )
