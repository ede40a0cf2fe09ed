"""What the rows of the scorecard share."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from benchmarks.releases import Answer, Release
from phonodex.features.evaluation.trials import share
from phonodex.training.corpus import sets

Figures = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Run:
    release: Release
    baseline: Release | None
    """The release whose times divide those of `release`."""
    part: str
    limit: int | None
    kinds: tuple[str, ...]
    """The sets of real speech to which rows of several sets keep. Empty for all."""
    entries: int
    """The size of the large directory."""
    shows_failures: bool
    shows_groups: bool

    def clips(self, kind: str) -> list[sets.Clip]:
        return sets.clips(kind, self.part)[: self.limit]

    def chosen(self, kinds: Iterable[str]) -> list[str]:
        return [kind for kind in kinds if not self.kinds or kind in self.kinds]

    def judged(self, is_right: bool, said: str, answer: Answer) -> bool:
        """Return `is_right`, after printing a failure if the run shows them."""
        if self.shows_failures and not is_right:
            asked = "" if answer.asked_ids is None else ", with an ask"
            print(f'"{said}" gave {answer.status} "{answer.text}" at {answer.confidence:.2f}{asked}')
        return is_right


def percent(outcomes: Iterable[bool]) -> dict[str, float] | None:
    """Return the share that is true, with its interval and its count, or None if there are no outcomes."""
    found = share(list(outcomes))
    return found and asdict(found)
