"""The rival: a scan of every record, which adds up each field's likeness by edit distance.

It is given Phonodex's own reading of dates and of spelt characters, so the two differ only in how they search.
"""

from collections.abc import Iterable

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Indel

from phonodex import Entry
from phonodex.lexicon.values.kinds import KINDS
from phonodex.lexicon.values.tokens import tokenize
from phonodex.training.corpus.calls import Call

ORDER = ("text", "dob", "postcode")
_AGREES, _LEAD = 0.85, 0.15  # two fields must be so alike, and the best record so far ahead of the next


class Scan:
    def __init__(self, people: Iterable[Entry]) -> None:
        rows = [(one.id, one.text, one.fields["dob"], one.fields["postcode"]) for one in people]
        self._ids = [row[0] for row in rows]
        self._columns = {
            "text": [row[1].lower().replace(" ", "") for row in rows],
            "dob": [row[2][2:].replace("-", "") for row in rows],
            "postcode": [row[3].lower().replace(" ", "") for row in rows],
        }

    def follow(self, call: Call) -> tuple[str | None, int]:
        """Return the id that is accepted, if any, and the number of turns."""
        likeness = np.zeros((len(ORDER), len(self._ids)), np.float32)
        for turn in range(3 * len(ORDER)):
            attempt, row = divmod(turn, len(ORDER))
            field = ORDER[row]
            if heard := list(
                dict.fromkeys(filter(None, (_read(field, text, attempt) for text in call.replies[field][attempt])))
            ):
                found = process.cdist(heard, self._columns[field], scorer=Indel.normalized_similarity)
                np.maximum(likeness[row], found.max(axis=0), out=likeness[row])
            totals = likeness.sum(axis=0)
            best = int(totals.argmax())
            top, totals[best] = totals[best], 0
            if np.count_nonzero(likeness[:, best] >= _AGREES) >= 2 and top - totals.max() >= _LEAD:
                return self._ids[best], turn + 1
        return None, turn + 1


def _read(field: str, text: str, attempt: int) -> str:
    if field == "text" and attempt < 2:
        return text.lower().replace(" ", "")
    reading = KINDS["date" if field == "dob" else "code"].read(tokenize(text.split()))
    if reading and field == "dob":
        day, month, year, _ = reading.dates[0][0]
        return f"{year[-2:]}{month:02}{day:02}"
    return reading.paths()[0][0] if reading else ""
