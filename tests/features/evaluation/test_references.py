from pathlib import Path

import pytest

from phonodex import Entry, Options, Recognizer, build_catalogue
from phonodex.features.evaluation.trials import evaluate, judge
from phonodex.formats.manifests import Recording


@pytest.fixture(scope="module")
def recognizer(tmp_path_factory):
    folder = tmp_path_factory.mktemp("references") / "people"
    entries = [Entry("John Smith", id="007"), Entry("Dr. Ida Marsh", aliases=["The Boss"]), "John James", "James John"]
    build_catalogue([*entries, "New York"], folder)
    with Recognizer(folder) as opened:
        yield opened


def trial(recognizer, answer, text, id=""):
    return judge(recognizer, Recording(Path("a.wav"), text, id), recognizer.query(answer), Options())


@pytest.mark.parametrize(
    ("answer", "text", "id", "right", "listed"),
    [
        ("John Smith", "Smith, John", "", True, True),
        ("John Smith", "SMITH JOHN", "", True, True),
        ("John Smith", "John Smith", "7", True, True),
        ("Dr. Ida Marsh", "Ida Marsh", "", True, True),
        ("Dr. Ida Marsh", "the boss", "", True, True),
        ("New York", "Smith, John", "", False, True),
        ("John James", "James John", "", False, True),
        ("New York", "York", "", False, False),
        ("John Smith", "John Smith", "8", False, False),
        ("John Smith", "", "", False, False),
    ],
)
def test_a_reference_in_another_form(recognizer, answer, text, id, right, listed):
    judged = trial(recognizer, answer, text, id)
    assert (judged.right_within(1), judged.listed) == (right, listed)


def test_references_that_the_catalogue_lacks_are_named(recognizer):
    rows = [("Tom Reed", ""), ("Tom Reed", ""), ("", ""), ("John Smith", ""), ("Ann Cole", "12")]
    assert evaluate([trial(recognizer, "John Smith", *row) for row in rows]).not_in_catalogue == ["Tom Reed", "12"]
