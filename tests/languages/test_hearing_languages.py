"""The heads of Spanish, German and French, on real speech."""

import pytest

from phonodex import Entry, Recognizer, build_catalogue
from phonodex.formats.manifests import read_manifest

CLIPS = 12


@pytest.mark.parametrize("code", ["es", "de", "fr"])
def test_real_words_are_found_refused_and_enrolled(code, speech, at_hand, tmp_path):
    at_hand("whisper-base")
    recordings = read_manifest(speech / f"{code}-words" / "manifest.tsv", "tune")
    by_word = {one.text.split(" | ")[0]: one.path for one in recordings}
    words = [word for word in by_word if len(word) > 5]
    listed, unlisted = words[:CLIPS], words[-CLIPS:]
    build_catalogue(map(Entry, words[:-CLIPS]), tmp_path, language=code)
    with Recognizer(tmp_path) as recognizer:
        results = [recognizer.recognize(by_word[word]) for word in listed]
        right = [
            one.status == "match" and one.matches[0].text == word for one, word in zip(results, listed, strict=True)
        ]
        assert sum(right) >= CLIPS - 3
        refused = [word for word in unlisted if recognizer.recognize(by_word[word]).status == "no_match"]
        assert len(refused) >= CLIPS - 3
        take = by_word[refused[0]]
        assert recognizer.enroll([take, take], text="Xq").status == "stored"
        assert recognizer.recognize(take).matches[0].text == "Xq"
