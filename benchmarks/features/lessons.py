"""Learning from callers: `python -m benchmarks.features.lessons [tune]`. docs/learning.md gives the method."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.features.audit import names_among
from benchmarks.stored import save
from phonodex import Entry, Options, Recognizer, build_catalogue
from phonodex.features.feedback import lessons
from phonodex.features.feedback.confirming import confirm
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.training.corpus.heard import MODELS, HeardClip, heard_clips
from phonodex.training.corpus.sets import clips, same

WORDS = ("alexa", "computer", "jarvis", "smart mirror", "snowboy", "view glass")
SPELLINGS = {
    "tune": ("Ailighsea", "Ceampiodair", "Dzharwiz", "Szmajt Mhiorra", "Sneaubhuidhe", "Bhfiu Ghlaois"),
    "test": ("Eulecqsha", "Qhampjuutr", "Xhaervys", "Smeoirt Myrrha", "Sznoughbaoi", "Wjoe Gleiz"),
}
CALLS, ROUNDS, BYSTANDERS = 3, 2, 120


def answers(catalogue: Catalogue, heard: list[HeardClip]) -> list[str | None]:
    """Return the id that each clip matches, or None."""
    results = (one.heard and main_path.match(MODELS, catalogue, one.heard, 0, Options(), Clock()) for one in heard)
    return [one.matches[0].id if one and one.status == "match" else None for one in results]


def measure(part: str, folder: Path) -> dict[str, object]:
    spelt = [Entry(text, id=word) for word, text in zip(WORDS, SPELLINGS[part], strict=True)]
    others = [text for text in names_among(part, 10_000) if not any(same(text, word) for word in WORDS)]
    build_catalogue([*spelt, *others], folder)
    catalogue, recognizer = Catalogue(folder), Recognizer(folder)
    heard, bystanders = heard_clips("wake-words", part), heard_clips("names", part)[:BYSTANDERS]
    before, before_others = answers(catalogue, heard), answers(catalogue, bystanders)
    takes = {word: [one for one in clips("wake-words", part) if one.text == word] for word in WORDS}
    counts: Counter[str] = Counter()
    by_word = {word: Counter[str]() for word in WORDS}

    def call(word: str, number: int, id: str) -> str:
        state = recognizer.recognize(takes[word][number].samples, rate=RATE).state
        return confirm(catalogue, state, id).status

    def forget() -> None:
        for one in lessons.lessons(catalogue):
            lessons.undo(catalogue, one.lesson)

    for first in range(0, CALLS * ROUNDS, CALLS):
        counts.update(f"calls {call(word, first + n, word)}" for word in WORDS for n in range(CALLS))
        taught = {one.name for own in takes.values() for one in own[first : first + CALLS]}
        for clip, old, new in zip(heard, before, answers(catalogue, heard), strict=True):
            if clip.name not in taught:
                by_word[clip.text].update(clips=1, errors_before=old != clip.text, errors_after=new != clip.text)
                counts.update(wrong_before=old not in (None, clip.text), wrong_after=new not in (None, clip.text))
        if not first:
            for clip, old, new in zip(bystanders, before_others, answers(catalogue, bystanders), strict=True):
                was_right, is_right = (bool(id) and same(id or "", clip.text) for id in (old, new))
                counts.update(others=1, others_lost=was_right and not is_right, others_taken=new in WORDS)
        forget()
    for word, other in zip(WORDS, (*WORDS[1:], WORDS[0]), strict=True):
        call(word, 0, word)
        call(other, 1, word)
    counts["changed_by_a_wrong_confirmation"] = sum(
        old != new for old, new in zip(before, answers(catalogue, heard), strict=True)
    )
    return {**sum(by_word.values(), Counter()), **counts, "by_word": by_word}


if __name__ == "__main__":
    part = sys.argv[1] if sys.argv[1:] else "test"
    with tempfile.TemporaryDirectory() as work:
        found = measure(part, Path(work) / "names")
    save("lessons", found) if part == "test" else print(found)
