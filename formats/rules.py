"""A rule file, as users give it. `phonodex.lexicon.rules` has the notation."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from phonodex.errors import UsageError
from phonodex.formats.text_files import read_text, unquoted_lines
from phonodex.lexicon.rules import MAX_CHARACTERS, SHIPPED, changes


@dataclass(frozen=True)
class Rules:
    """Rules say how speakers depart from the listed pronunciations. A bad line raises UsageError."""

    text: str
    """What a rule file holds."""
    source: str = field(default="rules", compare=False, kw_only=True)
    """What error messages call it."""

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise UsageError("Rules takes the text of the rules; use Rules.load for a file")
        if len(self.text) > MAX_CHARACTERS:
            raise UsageError(f"{self.source}: the text is past the limit of {MAX_CHARACTERS} characters")
        try:
            changes(self.text)
        except UsageError as error:
            raise UsageError(f"{self.source}, {error}") from None

    @classmethod
    def load(cls, source: str | os.PathLike[str]) -> Self:
        """Load a shipped set by its name, such as "non-rhotic", or else a file."""
        path = SHIPPED / f"{source}.rules" if source in shipped_names() else Path(source)
        way_out = f"Name a rule file of UTF-8 text, or a shipped set: {', '.join(shipped_names())}."
        return cls(unquoted_lines(read_text(path, way_out, MAX_CHARACTERS, lenient=True)), source=str(source))


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.rules"))
