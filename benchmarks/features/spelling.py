"""Speak and spell: `python -m benchmarks.features.spelling` rewrites its tables in docs/benchmarks.md."""

import os
import statistics
import tempfile
import time
from collections.abc import Iterable, Sequence
from unittest import mock

from rapidfuzz.distance import Levenshtein

from benchmarks.stored import save
from benchmarks.tables import rewrite, table
from phonodex import Entry, Options, SpellOptions, SpellResult
from phonodex.features.spelling.alphabet import keys_of, letters_of
from phonodex.features.spelling.evidence import SpeltSpeech
from phonodex.features.spelling.frames import Frames
from phonodex.features.spelling.letter_index import segments
from phonodex.features.spelling.listening import listen, match, spell
from phonodex.features.spelling.network import letter_loop
from phonodex.features.spelling.opinion import BestHypothesis
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import is_catalogue
from phonodex.lexicon.spoken.dictionary import in_dictionary
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.second_pass.decoder import decode
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS
from phonodex.training.corpus.spelling_clips import Case, cases

FIRST_LETTERS = 4
_BEAM = 40.0
TIMED = 9  # clips
_PAPER = {"first": ("40.4", "58.9"), "both": ("25.7", "48.9")}  # wrong names in its test sets A and B


_speeches: dict[tuple[bytes, str], SpeltSpeech] = {}


def _listen(heard: Heard, keys: str = "") -> SpeltSpeech:
    """Many rows share a first stage."""
    if (key := (heard.scores.tobytes(), keys)) not in _speeches:
        _speeches[key] = listen(heard, BestHypothesis(), None, keys)
    return _speeches[key]


def answers(
    found: Sequence[Case],
    names: Sequence[Case] = (),
    catalogue: Catalogue | None = None,
    *,
    fast: bool = False,
    keypad: bool = False,
) -> list[SpellResult]:
    results = []
    for number, (letters, heard, opinion) in enumerate(found):
        keys, said = keys_of(letters) * keypad, Frames.of(names[number].heard.scores) if names else None
        speech = _listen(heard, keys)._replace(opinion=BestHypothesis() if fast else opinion, said=said)
        results.append(match(catalogue, speech, Options(), SpellOptions(keypad=keys), Clock()))
    return results


def first_stage(found: Sequence[Case]) -> list[str]:
    return [next(iter(_listen(case.heard).letters.written), "") for case in found]


def spelt(results: Iterable[SpellResult]) -> list[str]:
    return [letters_of(result.spelling) for result in results]


def percent(flags: Iterable[bool]) -> str:
    return f"{100 * statistics.mean(flags):.1f}"


def errors(found: Sequence[Case], strings: Sequence[str]) -> list[str]:
    """Wrong letters, and wrong strings."""
    pairs = [(case.letters, string) for case, string in zip(found, strings, strict=True)]
    letters = sum(Levenshtein.distance(*pair) for pair in pairs) / sum(len(right) for right, _ in pairs)
    return [f"{100 * letters:.1f}", percent(right != string for right, string in pairs)]


def without_catalogue(part: str) -> dict[str, str]:
    rows: dict[str, list[str]] = {}
    paper = []
    for noisy in (False, True):
        letters, names, joined = (cases(source, part, noisy) for source in ("letters", "names", "joined"))
        methods = {
            "letters: the first stage alone": first_stage(letters),
            "letters, `--fast`": spelt(answers(letters, fast=True)),
            "**letters**": spelt(answers(letters)),
            "letters, `--said`": spelt(answers(letters, names)),
            "letters, `--keypad`": spelt(answers(letters, keypad=True)),
            "name and letters: the first stage alone": first_stage(joined),
            "name and letters, `--fast`": spelt(answers(joined, fast=True)),
            "**name and letters**": spelt(answers(joined)),
        }
        for method, strings in methods.items():
            rows.setdefault(method, []).extend(errors(letters, strings))
        for known, name in ((True, "in the dictionary"), (False, "not in it")):
            chosen = [n for n, case in enumerate(letters) if in_dictionary(case.letters) == known]
            ours = [
                percent(methods[method][n] != letters[n].letters for n in chosen)
                for method in ("name and letters: the first stage alone", "**name and letters**")
            ]
            theirs = [_PAPER[stage][not known] if noisy else "" for stage in _PAPER]
            paper.append([f"{name} ({len(chosen)})", "noisy line" if noisy else "clean", *ours, *theirs])
    styles = {"random": "six random letters", "nato": "the NATO alphabet", "double": '"double l"'}
    styles["examples"] = 'two letters with "as in" and a random word of CMUdict'
    return {
        "letters": table(
            ["speech", "clean: letters", "strings", "noisy line: letters", "strings"],
            ([method, *figures] for method, figures in rows.items()),
        ),
        "paper": table(["names", "audio", "first stage", "both stages", "paper: first stage", "both stages"], paper),
        "styles": table(
            ["synthetic speech", "letters", "strings"],
            ([what, *errors(cases(x, part), spelt(answers(cases(x, part))))] for x, what in styles.items()),
        ),
    }


def with_strings() -> Catalogue:
    """The million, and each spelt string that it lacks at the least weight."""
    folder = sets.WORK / "million-and-spelled"
    if not is_catalogue(folder):
        sets.of_size(1_000_000).backup(folder)
    catalogue = Catalogue(folder)
    strings = {letters_of(clip.text) for part in ("tune", "test") for clip in sets.clips("spelled", part)}
    with catalogue.snapshot() as snapshot:
        missing = [Entry(string) for string in sorted(strings) if snapshot.number_of(string) is None]
    if missing:
        catalogue.upsert(missing)
    return catalogue


def _first_letters(found: Sequence[Case]) -> list[Case]:
    """Each cut off after its first letters, where the letter recogniser starts the next."""
    cut = []
    for case in found:
        frames = Frames.of(case.heard.scores)
        steps = decode(letter_loop(), frames.emissions, beam=_BEAM)[0].steps
        # A letter's label comes before its sound, so its frames are those of the step after.
        end = steps[FIRST_LETTERS + 1].first_frame if len(steps) > FIRST_LETTERS + 1 else -1
        cut.append(case._replace(heard=case.heard._replace(scores=frames.before(end).scores)) if end > 0 else case)
    return cut


def with_catalogue(part: str) -> dict[str, str]:
    catalogue, rows = with_strings(), {}
    for noisy in (False, True):
        letters, names = cases("letters", part, noisy), cases("names", part, noisy)
        starts = _first_letters(letters)
        methods = {
            "**letters**": answers(letters, (), catalogue),
            "letters, `--said`": answers(letters, names, catalogue),
            f"the first {FIRST_LETTERS} letters, `--fast`": answers(starts, (), catalogue, fast=True),
            "the same, `--said`": answers(starts, names, catalogue, fast=True),
        }
        for method, results in methods.items():
            places = [
                [letters_of(one.text) == case.letters for one in result.matches]
                for case, result in zip(letters, results, strict=True)
            ]
            rows.setdefault(method, []).extend([percent(any(one[:1]) for one in places), percent(map(any, places))])

    def accepted(found: Sequence[Case], where: Catalogue | None) -> list[object]:
        results = zip(found, answers(found, (), where), strict=True)
        sure = [letters_of(one.matches[0].text) == case.letters for case, one in results if one.status == "match"]
        return [len(found), sum(sure), len(sure) - sum(sure)]

    letters, other, small = cases("letters", part), cases("other", part), sets.of_size(15_000)
    with small.snapshot() as snapshot:
        absent = [case for case in letters if snapshot.number_of(case.letters) is None]
    verdicts = [
        ["letters", "none", *accepted(letters, None)],
        ["letters on the noisy line", "none", *accepted(cases("letters", part, True), None)],
        ["letters", "the million and the strings", *accepted(letters, catalogue)],
        ["letters", "15,000, without these strings", *accepted(absent, small)],
        ["words and phrases, not spelt", "none", *accepted(other, None)],
    ]
    return {
        "catalogue": table(
            ["speech", "clean: first", "among five", "noisy line: first", "among five"],
            ([method, *figures] for method, figures in rows.items()),
        ),
        "verdicts": table(["speech", "catalogue", "clips", "`match`, right", "`match`, wrong"], verdicts),
    }


def times(part: str) -> dict[str, str]:
    def median_ms(catalogue: Catalogue | None, options: Options) -> str:
        spent = []
        for clip in sets.clips("spelled", part)[: TIMED + 1]:
            start = time.process_time()
            spell(MODELS, catalogue, clip.samples, None, options, SpellOptions(), Clock())
            spent.append(time.process_time() - start)
        return f"{1000 * statistics.median(spent[1:]):.0f}"

    rows = [["none", median_ms(None, Options()), median_ms(None, Options(fast=True)), "", ""]]
    for size in (1_000_000, 1_987_000):
        catalogue = sets.of_size(size)
        with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, PHONODEX_CACHE=cache):
            start = time.process_time()
            with catalogue.snapshot() as snapshot:
                made = segments(snapshot, lambda: None)
            index = [f"{time.process_time() - start:.1f}", f"{sum(x.nbytes for one in made for x in one) / 1e6:.0f}"]
        rows.append([f"{size:,}", median_ms(catalogue, Options()), median_ms(catalogue, Options(fast=True)), *index])
    return {"times": table(["entries", "a request, ms", "with `--fast`", "making the index, s", "its MB"], rows)}


def run() -> None:
    tables: dict[str, str] = {}
    for measure in (without_catalogue, with_catalogue, times):
        tables |= measure("test")
    save("spelling", {name: text.splitlines() for name, text in tables.items()})
    rewrite("benchmarks.md", {f"spelling-{name}": text for name, text in tables.items()})


if __name__ == "__main__":
    run()
