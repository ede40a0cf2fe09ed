"""Makes each agreeing request with its contradicting twin."""

import functools
import random
import re
from dataclasses import dataclass

from rapidfuzz import process
from rapidfuzz.distance import OSA

from phonodex.languages.en.numbers import as_ordinal, cardinal
from phonodex.training.corpus.requests import templates
from phonodex.training.corpus.requests.domains import Change, Form, Slots
from phonodex.training.corpus.requests.listing import Listing, catalogue_names, listing
from phonodex.training.corpus.requests.speech import TELEPHONE_SHARE, choose_voice

PARTS = ("fit", "tune", "test")
SPOKEN_PAIRS = {"fit": 600, "tune": 200, "test": 200}
TYPED_PAIRS = {"fit": 2000, "tune": 600, "test": 1000}
_ALONE_SHARE, _CORRECTED_SHARE, _ANY_DOMAIN_SHARE, _MISSPELT_SHARE = 0.35, 0.04, 0.35, 0.15
_SLOT = re.compile(r"\[<\w+>\]|[{(\[<]\w+[})\]>]")
# A recogniser writes a name that it does not know as it sounds.
_RESPELLINGS = (
    *(("ph", "f"), ("ck", "k"), (r"([lnrtsm])\1", r"\1"), ("ey$", "y"), ("(?<=[^aeo])y$", "ie"), ("son$", "sen")),
    *(("c(?=[aou])", "k"), ("berg$", "burg"), ("ee", "ea"), ("er$", "or"), ("ski$", "sky"), ("ez$", "es")),
    ("(?<=...)(?=(wood|field|well|ford|worth|dale|ridge|brook)$)", " "),
)
_PLURALS = {"foot": "feet", "count": "count", "pack": "pack"}
_NAME_SLOTS = ("surname", "brand", "product", "street", "song", "artist", "department")


@dataclass(frozen=True, kw_only=True)
class Request:
    catalogue: str
    text: str
    right_ids: tuple[str, ...]
    """One id is to be matched, several are to be asked about, and a twin has none."""
    kind: str
    """How an agreeing request is worded, or in what a twin differs."""
    is_twin: bool
    source_id: str
    """The entry from which the pair was made."""
    template: str
    """The sentence around the request, which is "{}" if it is said alone."""
    voice: str
    """Empty for a typed request."""
    by_telephone: bool
    error: str
    """Who misspelt a word of a typed request: "typist", "recogniser", or nobody."""


@functools.cache
def requests(part: str) -> list[Request]:
    """Return a part's spoken requests and then its typed ones. Each agreeing request is followed by its twin."""
    names, found = catalogue_names(part), []
    for is_spoken, count in ((True, SPOKEN_PAIRS[part]), (False, TYPED_PAIRS[part])):
        for number in range(count):
            rng = random.Random(f"{part} {is_spoken} {number}")
            chosen = listing(rng.choice(names))
            while not (pair := _pair(chosen, is_spoken, rng)):
                pass
            found += pair
    return found


def _pair(listed: Listing, is_spoken: bool, rng: random.Random) -> list[Request]:
    """Return a request and its twin, or nothing if this draw has no clear labels."""
    domain, number = listed.domain, rng.randrange(len(listed.items))
    item, form = listed.items[number], rng.choices(domain.forms, [one.share for one in domain.forms])[0]
    if not (said := _said(listed, item, form)):
        return []
    right = listed.meant(_facts(said))
    if number not in right or ("courtesy" in said and len(right) > 1):
        return []
    if "nickname" in said and listed.holding(_facts(said) | {"forename": said["nickname"]}) - set(right):
        return []
    changes = [one for one in domain.changes(item, rng) if _contradicts(listed, said, form, one)]
    if not changes:
        return []
    change = rng.choice(changes)
    twin = said | {change.slot: change.value}
    if change.slot == "forename" and "nickname" in said:
        twin["nickname"] = domain.words.nicknames.get(change.value, change.value)
        if listed.holding(_facts(twin) | {"forename": twin["nickname"]}):
            return []
    error = ""
    if not is_spoken and rng.random() < _MISSPELT_SHARE:
        error, misspelt = _misspelt(listed, {slot: said[slot] for slot in said if slot != change.slot}, rng)
        said, twin = said | misspelt, twin | misspelt
    template, in_words = _template(listed, rng), is_spoken or rng.random() < 0.4
    link = rng.choice(templates.links(listed.part, domain.name)) if "<" in form.pattern else ""
    other = _taken_back(listed, form, right, link, rng) if "{other}" in template else ""
    if other is None:
        return []
    texts = [template.format(_worded(form, slots, link), other=other) for slots in (said, twin)]
    texts = [_in_words(text) if in_words else text for text in texts]
    if not is_spoken and rng.random() < 0.6:
        texts = [text.lower().replace(",", "") for text in texts]
    voice = choose_voice(listed.part, rng) if is_spoken else ""
    request = functools.partial(
        Request,
        catalogue=listed.name,
        source_id=str(number),
        template=template,
        voice=voice,
        by_telephone=is_spoken and rng.random() < TELEPHONE_SHARE,
        error=error,
    )
    return [
        request(text=texts[0], right_ids=tuple(map(str, right)), kind=form.name, is_twin=False),
        request(text=texts[1], right_ids=(), kind=change.kind, is_twin=True),
    ]


def _said(listed: Listing, item: Slots, form: Form) -> Slots:
    """Return the slots that the form says of this entry, or none if the entry lacks one that the form needs."""
    words, forename = listed.domain.words, item.get("forename", "")
    courtesy = "" if item.get("title") else "Miss" if forename in words.women else "Mister"
    values = item | {"nickname": words.nicknames.get(forename, ""), "courtesy": courtesy}
    said = {}
    for mark in _SLOT.findall(form.pattern):
        slot = mark.strip("{}()[]<>")
        if mark[0] in "{<" and not values[slot]:
            return {}
        if mark[0] != "[" and values[slot]:
            said[slot] = values[slot]
    return said | {"forename": forename} if "nickname" in said else said


def _facts(said: Slots) -> Slots:
    return {slot: value for slot, value in said.items() if slot not in ("nickname", "courtesy")}


def _contradicts(listed: Listing, said: Slots, form: Form, change: Change) -> bool:
    """A title is left out of this, since a caller who gets only that wrong still means the person."""
    changed = {slot: value for slot, value in _facts(said).items() if slot != "title"} | {change.slot: change.value}
    is_said = change.slot in said or re.search(rf"\b{change.slot}\b[>)\]]", form.pattern)
    return bool(is_said) and not listed.holding(changed)


def _worded(form: Form, said: Slots, link: str) -> str:
    def filled(mark: re.Match[str]) -> str:
        value = said.get(mark[0].strip("{}()[]<>"), "")
        return link.format(value) if value and "<" in mark[0] else value

    if form.pattern.endswith("{unit}") and said["amount"] != "1":
        said = said | {"unit": _PLURALS.get(said["unit"], f"{said['unit']}s")}
    return " ".join(_SLOT.sub(filled, form.pattern).split())


def _template(listed: Listing, rng: random.Random) -> str:
    draw = rng.random()
    if draw < _ALONE_SHARE:
        return "{}"
    topic = "any" if rng.random() < _ANY_DOMAIN_SHARE else listed.domain.name
    return rng.choice(templates.sentences(listed.part, "corrections" if draw > 1 - _CORRECTED_SHARE else topic))


def _taken_back(listed: Listing, form: Form, right: list[int], link: str, rng: random.Random) -> str | None:
    """Return the wording of an entry that the caller names by mistake, or None if this draw will not do."""
    said = _said(listed, rng.choice(listed.items), form)
    return _worded(form, said, link) if said and listed.holding(_facts(said)).isdisjoint(right) else None


def _in_words(text: str) -> str:
    def number(found: re.Match[str]) -> str:
        whole, fraction, ending = found.groups()
        if fraction:
            return f"{cardinal(int(whole))} point {cardinal(int(fraction))}"
        if len(whole) == 3 and int(whole[1:]) > 10 and int(whole) % 10:  # a house number, such as "four twelve"
            return f"{cardinal(int(whole[0]))} {cardinal(int(whole[1:]))}"
        return as_ordinal(cardinal(int(whole))) if ending else cardinal(int(whole))

    return re.sub(r"(\d+)(?:\.(\d))?(st|nd|rd|th)?", number, text)


def _misspelt(listed: Listing, said: Slots, rng: random.Random) -> tuple[str, Slots]:
    """Return who errs and the slot as they write it. No other listed word is as near to the misspelt one."""
    long = [(slot, word) for slot in _NAME_SLOTS for word in said.get(slot, "").split() if len(word) > 5]
    if not long:
        return "", {}
    slot, word = rng.choice(long)
    respelt = [new for old, sound in _RESPELLINGS if (new := re.sub(old, sound, word, count=1)) != word]
    at = rng.randrange(2, len(word) - 1)
    slips = (
        word[:at] + word[at + 1 :],
        word[:at] + word[at] + word[at:],
        word[:at] + word[at + 1] + word[at] + word[at + 2 :],
    )
    error, wrong = (
        ("recogniser", rng.choice(respelt)) if respelt and rng.random() < 0.7 else ("typist", rng.choice(slips))
    )
    reach, key = OSA.distance(word, wrong), wrong.lower().removesuffix("s")
    near = {one for one, *_ in process.extract(key, listed.vocabulary, scorer=OSA.distance, score_cutoff=reach)}
    if wrong == word or near - {word.lower().removesuffix("s")}:
        return "", {}
    return error, {slot: said[slot].replace(word, wrong)}
