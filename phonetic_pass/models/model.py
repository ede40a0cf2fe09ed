"""A model is a family's weights, with a head and the updates that the head carries."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from phonodex.native.cache import cached
from phonodex.native.waiting import waiting
from phonodex.phonetic_pass.models.family import SPACE, Family, Weights, floats
from phonodex.phonetic_pass.models.head_file import Updates, fingerprint, of_decoder, of_encoder, read_updates
from phonodex.phonetic_pass.runtime import MAPPED

_ENGLISH = re.compile(rf"{SPACE}?(?:[A-Za-z0-9]+|[!-/:-@]|[.,?!\"']{{2,3}}|[é’])?|'(?:s|t|d|m|re|ve|ll)")
_LATIN = re.compile(rf"{SPACE}?(?:[A-Za-z0-9À-ÖØ-öø-ſ]+|[!-/:-@¿¡]|[.,?!\"']{{2,3}})?|'(?:s|t|d|m|re|ve|ll)")


@dataclass(frozen=True)
class Model:
    family: Family
    head: Path | None  # with none, the weights are the makers' own
    folder: Path | None = None  # which may hold the family's files
    language: str = "en"  # the one that its head hears
    _found: dict[str, Path] = field(default_factory=dict, compare=False)  # so that each is hashed once

    def with_head(self, head: Path | None) -> "Model":
        return replace(self, head=head)

    @cached_property
    def key(self) -> str:
        """The key names what is cached for this model."""
        return f"{self.family.name}-{fingerprint(self.head)}"

    def graph_name(self, part: str) -> str:
        """Return a graph's name in the cache. The number in it changes when any graph does."""
        return f"{part}-3-{self.key}{MAPPED}"

    def graph(self, part: str, write: Callable[[Path], None]) -> Path:
        with waiting(f"Preparing the {part} of {self.family.name}, once"):
            return cached(self.graph_name(part), write)

    def file(self, name: str) -> Path:
        if name not in self._found:
            self._found[name] = self.family.source.find(name, self.folder)
        return self._found[name]

    def encoder_weights(self) -> Weights:
        """Return the encoder's weights with the head's updates added in, so that those cost nothing at run time."""
        return _updated(self.family.read_encoder(self.file), of_encoder(read_updates(self.head)))

    def decoder_weights(self) -> Weights:
        return _updated(self.family.read_decoder(self.file), of_decoder(read_updates(self.head)))

    def tokens(self) -> dict[int, str]:
        """Return the tokens by the makers' numbers.

        The special ones come first, and then those that a transcript in the model's language can have.

        Scoring the others too would be a third of the decoder's work.
        """
        every = enumerate(self.family.read_tokens(self.file))
        pattern = _ENGLISH if self.language == "en" else _LATIN
        written = {number: piece for number, piece in every if piece and pattern.fullmatch(piece)}
        return dict.fromkeys(self.family.special_tokens, "") | written


def _updated(weights: Weights, updates: Updates) -> Weights:
    return weights | {name: floats(weights[name]) + down @ up for name, (down, up) in updates.items()}
