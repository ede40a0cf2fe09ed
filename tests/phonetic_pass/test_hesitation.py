import numpy as np
import pytest

from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.phonetic_pass.hesitation import without_hesitation
from phonodex.phonetic_pass.scores import phone_string
from phonodex.second_pass.typed import typed_scores


def said(*parts):
    """Scores for phone strings with half a second between them."""
    pause = np.repeat(typed_scores(b""), 20, axis=0)
    return np.concatenate([piece for part in parts for piece in (typed_scores(parse_phones(part)), pause)])


@pytest.mark.parametrize("parts", [("AH", "L IY D Z"), ("AH M", "L IY D Z"), ("L IY D Z", "ER")])
def test_a_hesitation_is_found_at_either_end(parts):
    scores = said(*parts)
    assert format_phones(phone_string(scores[without_hesitation(scores)])) == "L IY D Z"


@pytest.mark.parametrize("parts", [("N UW", "Y AO R K"), ("AH",), ("AH L IY D Z",)])
def test_other_speech_is_kept(parts):
    assert without_hesitation(said(*parts)) is None
