"""Email addresses. A key is the address in lower case."""

import re

from phonodex.languages.characters import fold
from phonodex.languages.en import sayings
from phonodex.languages.en import values as english
from phonodex.lexicon.values.characters import Lattice, lattice
from phonodex.lexicon.values.kind import Mention
from phonodex.lexicon.values.tokens import Token, Tokens

_ADDRESS = re.compile(r"[a-z0-9._+'#/-]{1,64}@[a-z0-9-]{1,63}(?:\.[a-z0-9-]{1,63}){1,4}")


class EmailAddresses:
    name = "email"

    def is_typical(self, written: str) -> bool:
        return bool(_ADDRESS.fullmatch(fold(re.split("[;,|]", written)[0]).strip().lower().removeprefix("mailto:")))

    def keys(self, written: str, date_order: str = "") -> tuple[str, ...]:
        return tuple(dict.fromkeys(one.replace("'", "") for one in _ADDRESS.findall(fold(written).lower())))

    def written(self, key: str) -> str:
        return key

    def saying(self, key: str) -> sayings.Graph:
        words = [word.span() for word in re.finditer("[a-z]{2,}", key)]
        # A mailbox is often a name with an initial before or after it.
        long = [(start, end) for start, end in words if end - start > 3 and end <= key.index("@")]
        return sayings.address(key, [*words, *((a + 1, b) for a, b in long), *((a, b - 1) for a, b in long)])

    def any_saying(self) -> sayings.Graph:
        return []

    def find(self, tokens: Tokens) -> list[Mention]:
        marks = [_mark(token) for token in tokens]
        mentions: list[Mention] = []
        for at in reversed(range(1, len(tokens))):
            dots = [place for place in range(at + 2, min(at + 12, len(tokens) - 1)) if marks[place] == "."]
            if marks[at] != "@" or not dots or (mentions and dots[0] >= mentions[0].start):
                continue
            start, end = at - 1, dots[0] + 2
            while start and _are_joined(tokens[start - 1], tokens[start]):
                start -= 1
            while end < len(tokens) and (
                tokens[end].is_glued or "." in marks[end - 1 : end + 1] or _is_spelt(tokens, end)
            ):
                end += 1
            mentions.insert(0, Mention(start, end))
        return mentions

    def read(self, tokens: Tokens) -> Lattice | None:
        return lattice(tokens, in_words=True) if tokens else None


def _mark(token: Token) -> str:
    return english.MARKS.get(token.text, "") if token.is_word else "" if token.is_number else token.text


def _are_joined(before: Token, after: Token) -> bool:
    """Two whole words with nothing between them may be a name and then the address, so the address stops there."""
    if after.is_glued or (_mark(before) not in ("", "@")) or _mark(after):
        return True
    is_written_whole = after.is_word and len(after.text) > 1 and not after.in_capitals
    return len(before.text) == 1 or (not is_written_whole and after.is_number) or before.text in english.ALPHABET


def _is_spelt(tokens: Tokens, at: int) -> bool:
    return all(token.is_word and len(token.text) == 1 for token in tokens[at - 1 : at + 1])
