"""Moonshine's text decoder, as two graphs: one that finishes encoding a clip, and one that scores a tree of tokens."""

import itertools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.cache import cached
from phonodex.phonetic_pass.models.moonshine import files
from phonodex.phonetic_pass.models.moonshine.encoder import MAX_FRAMES, TAPPED_LAYERS, USUAL_FRAMES, open_session
from phonodex.phonetic_pass.models.moonshine.files import HEADS, LAYERS, WIDTH
from phonodex.phonetic_pass.models.moonshine.head_file import decoder_weights, encoder_weights, find_head, fingerprint
from phonodex.second_pass.verifier.tokens import END, MAX_TOKENS, START, Tokenizer

Tokens = tuple[int, ...]
_TOKENS_A_FRAME = 0.2  # 8 a second, which nobody reaches: past it the decoder is repeating itself


class TextDecoder:
    def __init__(self, folder: Path | None = None) -> None:
        vocabulary = cached(
            "tokens-1.bin", lambda path: path.write_bytes(files.find(files.TOKENIZER, folder).read_bytes())
        )
        self.tokenizer = Tokenizer(vocabulary.read_bytes())
        self.endings = self.tokenizer.endings
        head = fingerprint(find_head(folder))
        listener = cached(f"listener-2-{head}.onnx", lambda path: _write_listener(path, folder))
        self._listener = open_session(listener, 4 * USUAL_FRAMES * WIDTH)
        self._decoder = open_session(
            cached(f"decoder-2-{head}.onnx", lambda path: _write_decoder(path, folder, self.tokenizer))
        )
        self._memory_names = [output.name for output in self._listener.get_outputs()]

    def read(self, state: NDArray[np.float32]) -> "Reading":
        memory = dict(zip(self._memory_names, self._listener.run(None, {"state": state}), strict=True))
        return Reading(lambda inputs: self._decoder.run(None, inputs | memory), self.endings, state.shape[1])


class Reading:
    """The transcripts of one clip that have been scored so far, as a tree of tokens that grows."""

    def __init__(self, run: Callable[[dict[str, Any]], Any], endings: list[int], frames: int) -> None:
        self._run, self._endings, self._frames = run, endings, frames
        self._nodes: dict[Tokens, int] = {}
        self._lineages: list[list[int]] = []  # a node attends to its ancestors and itself
        self._following: list[NDArray[np.float32]] = []
        self._scores: list[float] = []
        self._past = np.empty((2 * LAYERS, 1, 0, WIDTH), np.float32)  # the keys and values of the nodes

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
        hidden = np.full((len(new), len(self) + len(new)), -1e4, np.float32)
        for row, path in enumerate(new):
            self._lineages.append([*(self._lineages[self._nodes[path[:-1]]] if path else ()), len(self)])
            self._nodes[path] = len(self)
            hidden[row, self._lineages[-1]] = 0
        tokens, depths = [path[-1] if path else START for path in new], [len(path) for path in new]
        inputs = {"tokens": np.array([tokens]), "depths": np.array([depths]), "mask": hidden[None, None]}
        following, present = self._run(inputs | {"past": self._past})
        self._past = np.concatenate([self._past, present], axis=2)
        self._following.extend(following[0])
        for path in new:
            self._scores.append(self.score(path[:-1]) + float(self.following(path[:-1])[path[-1]]) if path else 0.0)

    def following(self, path: Tokens) -> NDArray[np.float32]:
        """The log probability of each token after a path that has been added."""
        return self._following[self._nodes[path]]

    def score(self, path: Tokens) -> float:
        """The log probability that the transcript starts with it."""
        return self._scores[self._nodes[path]]

    def foresee(self, path: Tokens) -> tuple[float, int]:
        """The score of as much of any path as is known, which is one token past its last node, and the tokens left."""
        if path in self:
            return self.score(path), 0
        known = next(n for n in reversed(range(len(path))) if path[:n] in self)
        return self.score(path[:known]) + float(self.following(path[:known])[path[known]]), len(path) - known - 1

    def ending(self, path: Tokens) -> float:
        """The log probability that the transcript, having come so far, ends or has a mark of punctuation."""
        return float(np.logaddexp.reduce(self.following(path)[self._endings]))

    def greedy(self) -> Tokens:
        """Moonshine's own transcript. The clip is known to hold speech, so it is never empty."""
        path: Tokens = ()
        while len(path) < min(MAX_TOKENS, 6 + _TOKENS_A_FRAME * self._frames):
            self.extend([path])
            first = END if path else END + 1
            token = first + int(self.following(path)[first:].argmax())
            if token == END:
                break
            path += (token,)
        self.extend([path])
        return path


def _write_listener(path: Path, folder: Path | None) -> None:
    from phonodex.phonetic_pass.models.moonshine.graph import Graph
    from phonodex.phonetic_pass.onnx_writer import FLOAT

    graph = Graph(encoder_weights(folder, find_head(folder)))
    x = graph.input("state", FLOAT, 1, "frames", WIDTH)
    positions, rotation = graph.frame_numbers(x), graph.rotation(MAX_FRAMES)
    for layer in range(max(TAPPED_LAYERS), LAYERS):
        x = graph.encoder_layer(x, layer, positions, rotation)
    x = graph.norm(x, "layer_norm")
    graph.weights = decoder_weights(folder, find_head(folder))
    memory = {}
    for number, part in itertools.product(range(LAYERS), "kv"):
        flat = graph.linear(x, f"layers.{number}.encoder_attn.{part}_proj")
        # Split into heads here, or attention would do it again at every call.
        heads = graph.op("Reshape", flat, [1, -1, HEADS, WIDTH // HEADS])
        memory[f"{part}{number}"] = graph.op("Transpose", heads, perm=[0, 2, 1, 3])
    graph.save(path, memory)


def _write_decoder(path: Path, folder: Path | None, tokenizer: Tokenizer) -> None:
    from phonodex.phonetic_pass.models.moonshine.graph import Graph
    from phonodex.phonetic_pass.onnx_writer import FLOAT, INTEGER

    graph = Graph(decoder_weights(folder, find_head(folder)))
    embedding = graph.weights["embed_tokens.weight"]
    embedding = embedding._replace(values=embedding.values[tokenizer.kept])
    x = graph.op("Gather", embedding.values, graph.input("tokens", INTEGER, 1, "nodes"))
    x = graph.op("DequantizeLinear", x, np.float32(embedding.scale), np.int8(embedding.zero))
    depths, mask = graph.input("depths", INTEGER, 1, "nodes"), graph.input("mask", FLOAT, 1, 1, "nodes", "all")
    past, present = graph.input("past", FLOAT, 2 * LAYERS, 1, "earlier", WIDTH), []
    rotation = graph.rotation(MAX_TOKENS + 1)
    for number in range(LAYERS):
        layer = f"layers.{number}"
        query, *own = graph.projections(x, layer, depths, rotation)
        present += [graph.op("Unsqueeze", part, [0]) for part in own]
        earlier = [graph.op("Gather", past, 2 * number + side) for side in (0, 1)]
        key, value = (graph.op("Concat", *parts, axis=1) for parts in zip(earlier, own, strict=True))
        x = graph.attended(x, layer, query, key, value, "", "", mask)
        query = graph.linear(graph.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.encoder_attn.q_proj")
        memory = [graph.input(f"{part}{number}", FLOAT, 1, HEADS, "frames", WIDTH // HEADS) for part in "kv"]
        heard = graph.op("MultiHeadAttention", query, *memory, num_heads=HEADS)
        x = graph.op("Add", x, graph.linear(heard, f"{layer}.encoder_attn.dense"))
        wide = graph.linear(graph.norm(x, f"{layer}.final_layernorm"), f"{layer}.mlp.up_proj")
        value, gate = (graph.op("Slice", wide, [half * 4 * WIDTH], [(half + 1) * 4 * WIDTH], [2]) for half in (0, 1))
        gated = graph.op("Mul", value, graph.op("QuickGelu", gate, alpha=1.0))
        narrow = graph.product_by_row(gated, graph.weights[f"{layer}.mlp.down_proj"])
        x = graph.op("Add", x, graph.op("Add", narrow, graph.weights[f"{layer}.mlp.down_proj.bias"]))
    logits = graph.product(graph.norm(x, "norm"), embedding._replace(values=embedding.values.T))
    graph.save(path, {"scores": graph.op("LogSoftmax", logits), "present": graph.op("Concat", *present, axis=0)})
