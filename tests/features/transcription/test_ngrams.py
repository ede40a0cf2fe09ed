import gzip
import math

import pytest

from phonodex.errors import UsageError
from phonodex.features.transcription.ngrams import LanguageModel

ARPA = b"""A comment may come first.
\\data\\
ngram 1=5
ngram 2=2
ngram 3=1

\\1-grams:
-99\t<s>\t-0.5
-1\t</s>
-0.7\tTURN\t-0.25
-1.5\tRIGHT\t-0.125
-2\t<unk>

\\2-grams:
-0.3\t<s> TURN\t-0.0625
-0.2\tTURN RIGHT

\\3-grams:
-0.1\t<s> TURN RIGHT

\\end\\
"""


def log10(model, words):
    history, scores = model.start, []
    for word in words.split():
        score, history = model.score(history, word)
        scores.append(score / math.log(10))
    return scores


@pytest.mark.parametrize("data", [ARPA, gzip.compress(ARPA), ARPA.replace(b"\n", b"\r\n").replace(b"\t", b" ")])
def test_scores_back_off(data):
    model = LanguageModel(data)
    assert log10(model, "turn right </s>") == pytest.approx([-0.3, -0.1, -1.125])
    assert log10(model, "turn turn right") == pytest.approx([-0.3, -0.0625 - 0.25 - 0.7, -0.2])
    assert log10(model, "left") == pytest.approx([-2.5])
    assert model.to_bytes() == data


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding_gives_the_same_words(encoding):
    model = LanguageModel(ARPA.decode().replace("RIGHT", "café").encode(encoding))
    assert log10(model, "turn café") == pytest.approx([-0.3, -0.1])


def test_a_model_with_no_unknown_word_still_scores_one():
    model = LanguageModel(ARPA.replace(b"<unk>", b"other"))
    assert -math.inf < log10(model, "left")[0] < log10(model, "other")[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", r"has no \\data"),
        (b"mmap lm\n\0\1", "not a binary model"),
        (ARPA[:-7], r"line 19: the file ends with no \\end"),
        (ARPA.replace(b"-0.7", b"0.7"), "line 10: expected a log probability"),
        (ARPA.replace(b"-0.7", b"nan"), "line 10: expected a log probability"),
        (ARPA.replace(b"-0.25", b"inf"), "line 10: expected a log probability"),
        (ARPA.replace(b"-0.2\tTURN RIGHT", b"-0.2\tTURN"), "line 16: expected a log probability, 2 word"),
        (ARPA.replace(b"-0.2\tTURN RIGHT", b"-0.2\tTURN LEFT"), "line 16: 'LEFT' is not among the 1-grams"),
        (ARPA.replace(b"2=2", b"2=3"), "fewer 2-grams"),
        (ARPA.replace(b"\\2-grams", b"\\3-grams"), "line 14: expected"),
        (b"\\data\\\n\\end\\\n", "no n-grams"),
        (b"x" * 100_000, "too long"),
        (gzip.compress(ARPA)[:-30], "truncated or damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_line(data, message):
    with pytest.raises(UsageError, match=message):
        LanguageModel(data)


def test_unpacking_stops_at_the_limit():
    with pytest.raises(UsageError, match="limit"):
        LanguageModel(gzip.compress(b"\n" * 10**6), max_bytes=1000)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(UsageError, match=r"none\.arpa: No such file"):
        LanguageModel(tmp_path / "none.arpa")
