"""The text decoder scores a tree of transcripts of one clip."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phonodex.native.cache import cached
from phonodex.phonetic_pass.models.encoder import USUAL_FRAMES
from phonodex.phonetic_pass.models.family import Weights
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.runtime import open_session
from phonodex.second_pass.verifier.tokens import END, MAX_TOKENS, START, Tokenizer

Tokens = tuple[int, ...]
_TOKENS_A_FRAME = 0.2  # 8 a second, which nobody reaches: past it the decoder is repeating itself
# A decoder that has repeated something so often, and for so many tokens, goes on until it is stopped. People repeat
# less: a card number that is all zeros has 16 digits.
_LOOP_REPEATS, _LOOP_TOKENS = 4, 36


class TextDecoder:
    def __init__(self, model: Model) -> None:
        family, self.language = model.family, model.language
        pieces = cached(
            f"tokens-2-{family.name}-{model.language}.txt",
            lambda path: path.write_text("\n".join(model.tokens().values()), "utf-8"),
        )
        self.tokenizer = Tokenizer(pieces.read_text("utf-8").split("\n"), joins_elisions=self.language != "en")
        self.endings = self.tokenizer.endings
        self.prompt = [len(self.tokenizer.pieces) + place for place in range(len(family.prompt))]
        self.no_past = np.empty((2 * family.layers, 1, 0, family.width), np.float32)
        weights = cache(model.decoder_weights)  # both graphs are made from these
        listener = model.graph("listener", lambda path: _write_listener(path, model, weights()))
        self._listener = open_session(listener, 4 * USUAL_FRAMES * family.width)
        self._decoder = open_session(model.graph("decoder", lambda path: _write_decoder(path, model, weights())))
        self._memory_names = [output.name for output in self._listener.get_outputs()]

    def read(self, state: NDArray[np.float32]) -> "Reading":
        memory = dict(zip(self._memory_names, self._listener.run(None, {"state": state}), strict=True))
        return Reading(self, lambda inputs: self._decoder.run(None, inputs | memory), state.shape[1])


class Reading:
    """A reading holds the transcripts of one clip that have been scored so far, as a growing tree of tokens."""

    def __init__(self, decoder: TextDecoder, run: Callable[[dict[str, Any]], Any], frames: int) -> None:
        self._run, self._endings, self._prompt, self._frames = run, decoder.endings, decoder.prompt, frames
        self._nodes: dict[Tokens, int] = {}
        self._lineages: list[list[int]] = []  # a node attends to its ancestors and itself
        self._following: list[NDArray[np.float32]] = []
        self._scores: list[float] = []
        self._past = decoder.no_past  # the keys and values of the prompt and the nodes

    def __len__(self) -> int:
        return len(self._nodes)

    def __contains__(self, path: Tokens) -> bool:
        return path in self._nodes

    def extend(self, paths: Iterable[Tokens]) -> None:
        """Add the paths, each of at most MAX_TOKENS, in as few calls of the decoder as may be."""
        new = list(dict.fromkeys(path[:n] for path in paths for n in range(len(path) + 1) if path[:n] not in self))
        for first in range(0, len(new), MAX_TOKENS):  # all that one call takes
            self._add(new[first : first + MAX_TOKENS])

    def _add(self, new: list[Tokens]) -> None:
        lead, prompt = len(self._prompt), [] if self._nodes else self._prompt  # the first call reads it too
        hidden = np.full((len(prompt) + len(new), lead + len(self) + len(new)), -1e4, np.float32)
        for row in range(len(prompt)):
            hidden[row, : row + 1] = 0
        for row, path in enumerate(new, len(prompt)):
            self._lineages.append(
                [*(self._lineages[self._nodes[path[:-1]]] if path else range(lead)), lead + len(self)]
            )
            self._nodes[path] = len(self)
            hidden[row, self._lineages[-1]] = 0
        tokens = [*prompt, *(path[-1] if path else START for path in new)]
        depths = [*range(len(prompt)), *(lead + len(path) for path in new)]
        inputs = {"tokens": np.array([tokens]), "depths": np.array([depths]), "mask": hidden[None, None]}
        following, present = self._run(inputs | {"past": self._past})
        self._past = np.concatenate([self._past, present], axis=2)
        self._following.extend(following[0, len(prompt) :])
        for path in new:
            self._scores.append(self.score(path[:-1]) + float(self.following(path[:-1])[path[-1]]) if path else 0.0)

    def following(self, path: Tokens) -> NDArray[np.float32]:
        """Return the log probability of each token after a path that has been added."""
        return self._following[self._nodes[path]]

    def score(self, path: Tokens) -> float:
        """Return the log probability that the transcript starts with this path."""
        return self._scores[self._nodes[path]]

    def foresee(self, path: Tokens) -> tuple[float, int]:
        """Return the score of the known part of a path, to one token past its last node, and the tokens left."""
        if path in self:
            return self.score(path), 0
        known = next(n for n in reversed(range(len(path))) if path[:n] in self)
        return self.score(path[:known]) + float(self.following(path[:known])[path[known]]), len(path) - known - 1

    def ending(self, path: Tokens) -> float:
        """Return the log probability that the transcript, having come so far, ends or has a mark of punctuation."""
        return float(np.logaddexp.reduce(self.following(path)[self._endings]))

    def greedy(self) -> Tokens:
        """Return the best hypothesis, cut short if it falls into a loop.

        The clip is known to hold speech, so the hypothesis is never empty.
        """
        path: Tokens = ()
        while len(path) < min(MAX_TOKENS, 6 + _TOKENS_A_FRAME * self._frames) and not ends_in_a_loop(path):
            self.extend([path])
            first = END if path else END + 1
            token = first + int(self.following(path)[first:].argmax())
            if token == END:
                break
            path += (token,)
        self.extend([path])
        return path


def ends_in_a_loop(path: Tokens) -> bool:
    """Return whether the path ends with one run of tokens said over and over."""
    for period in range(1, len(path) // _LOOP_REPEATS + 1):
        length = max(_LOOP_REPEATS * period, _LOOP_TOKENS)
        if length <= len(path) and path[period - length :] == path[-length:-period]:
            return True
    return False


def _write_listener(path: Path, model: Model, weights: Weights) -> None:
    from phonodex.phonetic_pass.models.decoder_graphs import write_listener

    write_listener(path, model, weights)


def _write_decoder(path: Path, model: Model, weights: Weights) -> None:
    from phonodex.phonetic_pass.models.decoder_graphs import write_decoder

    write_decoder(path, model, weights, MAX_TOKENS)
