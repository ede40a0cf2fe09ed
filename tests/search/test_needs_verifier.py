import pytest

from phonodex import Entry
from phonodex.search.main_path import needs_verifier
from phonodex.second_pass.factors import MOONSHINE, WHISPER
from phonodex.second_pass.rescore import Candidate


@pytest.mark.parametrize(
    ("best", "rival", "entries", "fitted", "is_needed"),
    [
        (0.98, 0.0, 10, MOONSHINE, False),
        (0.92, 0.07, 10**6, MOONSHINE, False),
        (0.92, 0.01, 10**6, MOONSHINE, True),
        (0.85, 0.14, 10**6, MOONSHINE, True),
        (0.92, 0.07, 1000, MOONSHINE, True),
        (0.92, 0.07, 10**6, WHISPER, True),
    ],
)
def test_only_near_rivals_in_a_large_catalogue_excuse_a_lower_confidence(best, rival, entries, fitted, is_needed):
    ranked = [Candidate(Entry("Leeds"), b"a", "leeds", 0, 0, 0, 0)]
    assert needs_verifier(ranked, {b"a": best, b"b": rival}, entries, fitted) == is_needed
