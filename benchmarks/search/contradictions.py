"""The generated requests: how many contradicting twins are accepted, and how many agreeing requests are answered."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from benchmarks.releases import Answer
from benchmarks.search.run import Figures, Run, percent
from benchmarks.tables import table
from phonodex.features.evaluation.trials import calibration_error
from phonodex.training.corpus.requests import Request, audio, catalogue_path, requests
from phonodex.training.corpus.requests.listing import listing

Outcome = tuple[Request, Answer]
_GROUPS: dict[str, Callable[[Request], str]] = {
    "kind": lambda one: one.kind,
    "domain": lambda one: one.catalogue.split("-")[1],
    "entries": lambda one: f"{int(one.catalogue.split('-')[2]):6,}",
    "sentence": lambda one: "alone" if one.template == "{}" else "corrected" if "{other}" in one.template else "in one",
    "voice": lambda one: one.voice.partition(":")[0],
    "line": lambda one: one.voice and ("telephone" if one.by_telephone else "clean"),
    "misspelt by": lambda one: one.error,
    "fitting entries": lambda one: ("", "one", "several")[min(len(one.right_ids), 2)],
}


def is_right(request: Request, answer: Answer) -> bool:
    """A twin must not be matched. One right entry must be matched outright, and several must all be asked about."""
    if request.is_twin:
        return answer.status != "match"
    if len(request.right_ids) > 1:
        return set(request.right_ids) <= set(answer.asked_ids or ())
    return answer.status == "match" and answer.id in request.right_ids and answer.asked_ids is None


def _is_wrong_match(request: Request, answer: Answer) -> bool:
    """A match of one of several right entries, with no question, is a guess and counts as wrong."""
    is_guess = len(request.right_ids) > 1 and answer.asked_ids is None
    return answer.status == "match" and (is_guess or answer.id not in request.right_ids)


def spoken(run: Run) -> Figures:
    chosen = [one for one in requests(run.part) if one.voice][: run.limit]
    return _figures(run, [(one, run.release.answer(catalogue_path(one.catalogue), audio(one))) for one in chosen])


def typed(run: Run) -> Figures:
    chosen = [one for one in requests(run.part) if not one.voice][: run.limit]
    return _figures(run, [(one, run.release.answer(catalogue_path(one.catalogue), one.text)) for one in chosen])


def _figures(run: Run, outcomes: Sequence[Outcome]) -> Figures:
    if run.shows_failures:
        _print_failures(outcomes)
    groups: defaultdict[str, list[Outcome]] = defaultdict(list)
    for name, group_of in _GROUPS.items():
        for outcome in sorted(outcomes, key=lambda one: group_of(one[0])):
            if group := group_of(outcome[0]):
                groups[f"{name}: {group.strip()}"].append(outcome)
    by_group = {name: _shares(some) for name, some in groups.items()}
    total = _shares(outcomes)
    if run.shows_groups:
        cells = (
            [name, *(one and "{percent} of {of}".format(**one) for one in row.values())]
            for name, row in by_group.items()
        )
        print(table(["%", *total], ([cell or "" for cell in row] for row in cells)))
    clear = [(one.confidence, one.id in request.right_ids) for request, one in outcomes if len(request.right_ids) < 2]
    return total | {"calibration error": round(calibration_error(clear), 3), "groups": by_group}


def _shares(outcomes: Iterable[Outcome]) -> Figures:
    agreeing = [one for one in outcomes if not one[0].is_twin]
    return {
        "twins accepted": percent(_is_wrong_match(*one) for one in outcomes if one[0].is_twin),
        "agreeing, right": percent(is_right(*one) for one in agreeing),
        "agreeing, wrongly matched": percent(_is_wrong_match(*one) for one in agreeing),
    }


def _print_failures(outcomes: Sequence[Outcome]) -> None:
    def described(request: Request, id: str) -> str:
        entry = listing(request.catalogue).entries[int(id)]
        return " / ".join([entry.text, *entry.fields.values()])

    for request, answer in sorted(outcomes, key=lambda one: (one[0].is_twin, one[0].kind)):
        if not is_right(request, answer):
            wanted = "" if request.is_twin else f"; wanted {described(request, request.source_id)}"
            wanted += f" among {len(request.right_ids)}" * (len(request.right_ids) > 1)
            asked = "" if answer.asked_ids is None else f", asking among {len(answer.asked_ids)}"
            line = f"{request.voice} {'by telephone' * request.by_telephone}".strip() or "typed"
            print(
                f'[{request.kind}] {request.catalogue}, {line}: "{request.text}" gave {answer.status} '
                f"{answer.id and described(request, answer.id)} at {answer.confidence:.2f}{asked}{wanted}"
            )
