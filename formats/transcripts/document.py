"""A transcript of any known shape: its speech as plain text, and the same file with words of that text replaced."""

import json
import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import cached_property

from phonodex.errors import UsageError
from phonodex.formats.rows import FileFault
from phonodex.formats.transcripts.copies import Copy, Words
from phonodex.formats.transcripts.json_nodes import node_at
from phonodex.formats.transcripts.makers import SHAPES, Layout, layout_of
from phonodex.formats.transcripts.passages import Edit, Passage, Times, applied
from phonodex.formats.transcripts.subtitles import is_subtitles, read_subtitles

# Plain text may start with a bracket too, as "[Music]" and "[00:01]" do.
_JSON_START = re.compile(r'\ufeff?\s*(?=\{\s*(?:["}]|\Z)|\[\s*(?:\{\s*["}]|\[|"[^"\n]*"\s*[,\]]|\]\s*\Z))')
_OTHER_SHAPES = {
    "XML or HTML": re.compile(r"\ufeff?\s*<(?:\?xml|!DOCTYPE|html|tt[\s>]|SAMI)", re.IGNORECASE),
    "a SubStation Alpha script": re.compile(r"\ufeff?\s*\[Script Info\]"),
    "RTF": re.compile(r"\{\\rtf"),
    "a PDF": re.compile(r"%PDF-"),
}
_CHUNK = re.compile(r"\S+")


class Document:
    """A document is the content of a transcript's file. Making one raises UsageError if its shape is unknown."""

    def __init__(self, source: str) -> None:
        self._source = source
        try:
            self._layout = _layout(source)
        except FileFault as fault:
            raise UsageError(f"line {fault.line}: {fault.args[0]}" if fault.line else fault.args[0]) from None
        self.text = self._layout.main.text
        """This is the speech alone. The methods take offsets into it."""

    @cached_property
    def _copies(self) -> list[tuple[Passage, Copy]]:
        passages = [passage for passage in self._layout.copies if passage.text.strip()]
        words = Words(self.text if passages else "")
        return [(passage, Copy(words, passage.text)) for passage in passages]

    def in_source(self, start: int, end: int) -> tuple[int, int]:
        return self._layout.main.in_source(start, end)

    def times(self, start: int, end: int) -> Times | None:
        """Return when a stretch was said, as closely as the file tells: by its words, or else its cue or segment."""
        for passage, copy in self._copies:
            if (place := copy.place(start, end)) and (times := passage.times(*place)):
                return times
        return self._layout.main.times(start, end)

    def rewritten(self, edits: Iterable[Edit]) -> str:
        """Return the file with the edits made in every copy of its speech."""
        small = [one for edit in edits for one in _word_by_word(self.text, edit)]
        changes = list(self._layout.main.source_edits(small))
        for passage, copy in self._copies if small else ():
            places = ((copy.place(start, end), new) for start, end, new in small)
            changes += passage.source_edits(Edit(*place, new) for place, new in places if place)
        return applied(self._source, [*changes, *self._layout.references()])


def _layout(source: str) -> Layout:
    if "\0" in source:
        raise FileFault(f"this is binary data, not a transcript. {SHAPES}")
    for name, start in _OTHER_SHAPES.items():
        if start.match(source):
            raise FileFault(f"this is {name}. {SHAPES}")
    if is_subtitles(source):
        return Layout(read_subtitles(source), [])
    if lead := _JSON_START.match(source):
        try:
            root = node_at(source, lead.end())
        except json.JSONDecodeError as error:
            cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
            way_out = "Mend it, or fetch the transcript again."
            raise FileFault(f"the JSON is broken at column {error.colno} ({cause}). {way_out}", error.lineno) from None
        except RecursionError:
            raise FileFault(f"the JSON is nested too deeply. {SHAPES}") from None
        if more := _CHUNK.search(source, root.end):
            line = source.count("\n", 0, more.start()) + 1
            raise FileFault("more follows the end of the JSON. Put each transcript in a file of its own.", line)
        return layout_of(root)
    plain = Passage(source)
    plain.add(0, len(source))
    return Layout(plain, [])


def _word_by_word(text: str, edit: Edit) -> Iterator[Edit]:
    """Split an edit so that each word keeps its own line and times, and a word that is right is not touched."""
    old, new = list(_CHUNK.finditer(text, edit.start, edit.end)), edit.text.split()
    blocks = SequenceMatcher(None, [one[0].casefold() for one in old], [one.casefold() for one in new], False)
    groups: list[tuple[list[re.Match[str]], list[str]]] = []
    for _, first, past, start, end in blocks.get_opcodes():
        groups += _paired(old[first:past], new[start:end])
    # A word that is only added or dropped joins a neighbour, since every copy has a place for that. So does a lone
    # sign, which a copy may lack.
    joined = groups[:1]
    for heard, written in groups[1:]:
        if all(
            wrote and any(map(str.isalnum, "".join(one[0] for one in had)))
            for had, wrote in (joined[-1], (heard, written))
        ):
            joined.append((heard, written))
        else:
            joined[-1] = [*joined[-1][0], *heard], [*joined[-1][1], *written]
    for heard, written in joined:
        start, end = heard[0].start(), heard[-1].end()
        if text[start:end].split() != written:
            yield Edit(start, end, " ".join(written))


def _paired(old: list[re.Match[str]], new: list[str]) -> Iterator[tuple[list[re.Match[str]], list[str]]]:
    """Part both lists into as many groups as the shorter has words, at like shares of their letters."""
    while len(old) > 1 and len(new) > 1:
        sizes = [len(one[0]) for one in old], [len(one) for one in new]
        longer, shorter = sizes if len(old) >= len(new) else sizes[::-1]
        share = shorter[0] / sum(shorter) * sum(longer)
        count = min(range(1, len(longer) - len(shorter) + 2), key=lambda count: abs(sum(longer[:count]) - share))
        taken, given = (count, 1) if len(old) >= len(new) else (1, count)
        yield old[:taken], new[:given]
        old, new = old[taken:], new[given:]
    yield old, new
