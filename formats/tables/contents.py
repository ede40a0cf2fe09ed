"""What a column holds, judged from its first cells."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import Literal

# "codes" are numbers, dates, addresses and the like, and "jobs" include honorifics.
Contents = Literal["empty", "codes", "jobs", "repeats", "people", "words"]

SAMPLE_ROWS = 200

_CODE = re.compile(r"\S+@\S+|\w+://\S+|[^\W\d]{0,3}[\W\d_]*\d[\W\d_]*|true|false|yes|no|\W+", re.IGNORECASE)
_JOB = re.compile(
    r"^(?:mr|mrs|ms|miss|mx|dr|prof|sir|rev|herr|frau|m|mme|mlle|sr|sra|sig|dott|dhr|mevr)\.?$|\b(?:c[efoti]o|s?vp|"
    r"manager|director|engineer|officer|assistant|analyst|associate|specialist|coordinator|consultant|administrator|"
    r"supervisor|technician|developer|designer|accountant|executive|president|head of|lead|intern|clerk|secretary|"
    r"receptionist|nurse|surgeon|physician|registrar|teacher|lecturer|professor|representative|advis[eo]r|architect|"
    r"scientist|operator|counsel|partner|attorney|recruiter|controller|cashier|\w*leiter(?:in)?|ingenieur(?:in)?|"
    r"\w*berater(?:in)?|directeur|directrice|responsable|ingénieure?|gerente|ingenier[oa]|direttore|ingegnere)\b",
    re.IGNORECASE,
)
_NAME_WORD = re.compile(r"[^\W\d_]+(?:['’.-][^\W\d_]+)*\.?")
_PARTICLE = re.compile("van|von|de|der|den|da|di|del|la|le|du|dos|bin|al|y")


def contents_of(column: Iterable[str]) -> Contents:
    cells = [cell[:100] for cell in islice(column, SAMPLE_ROWS) if cell]
    if not cells:
        return "empty"
    if sum(bool(_CODE.fullmatch(cell)) for cell in cells) >= 0.9 * len(cells):
        return "codes"
    if sum(bool(_JOB.search(cell)) for cell in cells) >= 0.5 * len(cells):
        return "jobs"
    if len(cells) >= 6 and len(set(cells)) <= 0.5 * len(cells):
        return "repeats"
    return "people" if sum(map(_may_name_a_person, cells)) >= 0.8 * len(cells) else "words"


def _may_name_a_person(cell: str) -> bool:
    words = [word for word in cell.replace(",", " ").split() if not _PARTICLE.fullmatch(word)]
    return 2 <= len(words) <= 4 and all(_NAME_WORD.fullmatch(word) and not word[0].islower() for word in words)
