"""A grammar: the sentences that `understand` listens for."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Self

from phonodex.errors import UsageError
from phonodex.languages.phonology import language_name

if TYPE_CHECKING:  # the syntax is imported with the first grammar, since every start passes here
    from phonodex.features.grammars.syntax.automaton import Automaton


class Grammar:
    """Home Assistant's sentence templates in YAML, or JSGF. A wrong one raises UsageError, with its line.

    `source` is the text, or several texts by the names that errors should give them. No file is read.
    """

    def __init__(self, source: str | Mapping[str, str]) -> None:
        from phonodex.features.grammars.syntax.files import compile_files

        texts = {"grammar": source} if isinstance(source, str) else source
        if not isinstance(texts, Mapping) or not all(isinstance(one, str) for pair in texts.items() for one in pair):
            raise UsageError("Grammar takes a text, or texts by name. For a file, use Grammar.load(path).")
        self.files = tuple(texts.items())
        self._automaton = compile_files(self.files)

    @classmethod
    def load(cls, *paths: str | os.PathLike[str]) -> Self:
        """One grammar from these files and folders, with the JSGF files that they import."""
        from phonodex.features.grammars.syntax.files import read_files

        return cls(read_files([Path(path) for path in paths]))

    @property
    def needs_catalogue(self) -> bool:
        """Whether any slot is filled from a catalogue."""
        return bool(self._automaton.catalogue_slots)

    @property
    def language(self) -> str:
        """The code of the language that its files name, or else "en"."""
        return self._automaton.language

    def require_language(self, code: str) -> None:
        """Raise if the grammar is not in a catalogue's language."""
        if code != self.language:
            raise UsageError(
                f"the grammar is in {language_name(self.language)}, and the catalogue in {language_name(code)}. "
                f'Index it with --language {self.language}, or give the grammar "language: {code}" '
                f'(in JSGF, "#JSGF V1.0 UTF-8 {code};").'
            )

    def require_own_lists(self) -> None:
        """Raise if the grammar leaves to the catalogue a list that Home Assistant would supply, such as {name}."""
        for slot in self._automaton.catalogue_slots:
            if slot.implied_at:
                raise slot.implied_at.error(
                    f"the slot {slot.name} has no list: Home Assistant supplies that one. "
                    'Define it under "lists", or name a catalogue that holds its values.'
                )


def automaton_of(grammar: Grammar) -> "Automaton":
    return grammar._automaton


def as_grammar(grammar: Grammar | str | os.PathLike[str]) -> Grammar:
    if isinstance(grammar, str) and "\n" in grammar:
        raise UsageError("a string is the path of a grammar. For its text, pass Grammar(text).")
    return grammar if isinstance(grammar, Grammar) else Grammar.load(grammar)
