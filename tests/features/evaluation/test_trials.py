from pathlib import Path

import pytest

from phonodex import Match, Result
from phonodex.features.evaluation.trials import Trial, evaluate
from phonodex.formats.manifests import Recording


def trial(text, confidence, right):
    matches = (Match(id="a", text="a", confidence=confidence, phones="EY", fields={}),) if confidence else ()
    result = Result(status="no_match" if confidence else "no_input", matches=matches)
    return Trial(Recording(Path("a.wav"), text, ""), result, right)


@pytest.mark.parametrize(
    ("listed", "unlisted", "threshold", "why"),
    [(30, 10, 0.65, ""), (29, 10, None, "30 recordings of entries"), (100, 0, None, "not in the catalogue")],
)
def test_a_threshold_needs_enough_listed_and_unlisted_speech(listed, unlisted, threshold, why):
    silent = [trial("", 0, set())] * 20
    found = evaluate([trial("a", 0.9, {"a"})] * listed + [trial("b", 0.62, set())] * unlisted + silent)
    assert (found.suggested_threshold, bool(found.why_no_threshold)) == (threshold, bool(why))
    assert why in found.why_no_threshold
