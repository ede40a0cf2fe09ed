"""Place the stress, which the lexicons do not mark, by naive Bayes on CMUdict's vowels and endings."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

_PATTERNS = 12  # that are tried, for each number of syllables
_WEAK = {"AX": "AH", "AXR": "ER"}


class Stresser:
    def __init__(self, examples: Iterable[tuple[str, list[str]]]) -> None:
        patterns: dict[int, Counter[str]] = defaultdict(Counter)
        self._vowels: Counter[tuple[str, str]] = Counter()
        self._endings: Counter[tuple[str, int]] = Counter()
        for word, names in examples:
            vowels = [name for name in names if name[-1].isdigit()]
            pattern = "".join(vowel[-1] for vowel in vowels)
            if pattern.count("1") == 1:
                patterns[len(pattern)][pattern] += 1
                self._endings[word[-3:], _from_end(pattern)] += 1
                self._vowels.update(({"AH0": "AX", "ER0": "AXR"}.get(one, one[:-1]), one[-1]) for one in vowels)
        self._patterns = {size: counts.most_common(_PATTERNS) for size, counts in patterns.items()}
        self._levels: Counter[str] = Counter()
        self._places: Counter[int] = Counter()
        for (_, level), count in self._vowels.items():
            self._levels[level] += count
        for (_, place), count in self._endings.items():
            self._places[place] += count

    def stressed(self, word: str, said: str) -> list[str]:
        """The phones with stress digits, or none if CMUdict has no word of as many syllables."""
        names = said.split()
        vowels = [name for name in names if name[0] in "AEIOU"]

        def likelihood(choice: tuple[str, int]) -> float:
            pattern, count = choice
            place = _from_end(pattern)
            posteriors = (
                (self._vowels[pair] + 1) / self._levels[pair[1]] for pair in zip(vowels, pattern, strict=True)
            )
            return count * math.prod(posteriors) * (self._endings[word[-3:], place] / self._places[place] + 1e-4)

        if len(vowels) not in self._patterns:
            return []
        levels = iter(max(self._patterns[len(vowels)], key=likelihood)[0])
        return [_WEAK.get(name, name) + next(levels) if name[0] in "AEIOU" else name for name in names]


def _from_end(pattern: str) -> int:
    return len(pattern) - pattern.index("1")
