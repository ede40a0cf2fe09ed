"""Moonshine's text decoder, as two graphs: one that finishes encoding a clip, and one that scores a tree of tokens."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass import moonshine
from phonodex.phonetic_pass.cache import cached
from phonodex.phonetic_pass.encoder import MAX_FRAMES, TAPPED_LAYERS, open_session
from phonodex.phonetic_pass.moonshine import HEADS, LAYERS, WIDTH
from phonodex.second_pass.tokens import MAX_TOKENS, Tokenizer

Memory = dict[str, NDArray[np.float32]]  # what the decoder's layers attend to in one clip


class Speller:
    def __init__(self, folder: Path | None = None) -> None:
        vocabulary = cached(
            "tokens-1.bin", lambda path: path.write_bytes(moonshine.find(moonshine.TOKENIZER, folder).read_bytes())
        )
        self.tokenizer = Tokenizer(vocabulary.read_bytes())
        self._listener = open_session(cached("listener-1.onnx", lambda path: _write_listener(path, folder)))
        self._decoder = open_session(
            cached("decoder-1.onnx", lambda path: _write_decoder(path, folder, self.tokenizer))
        )
        self._memory_names = [output.name for output in self._listener.get_outputs()]

    def listen(self, state: NDArray[np.float32]) -> Memory:
        return dict(zip(self._memory_names, self._listener.run(None, {"state": state}), strict=True))

    def next_tokens(self, memory: Memory, tokens: list[int], parents: list[int]) -> NDArray[np.float32]:
        """For each node of a tree, the log probabilities of the token after it. Node 0 is the root."""
        hidden = np.full((len(tokens), len(tokens)), -1e4, np.float32)
        depths = np.zeros(len(tokens), np.int64)
        hidden[0, 0] = 0
        for node in range(1, len(tokens)):  # a node attends to its ancestors and itself
            hidden[node] = hidden[parents[node]]
            hidden[node, node] = 0
            depths[node] = depths[parents[node]] + 1
        inputs = {"tokens": np.array([tokens]), "depths": depths[None], "mask": hidden[None, None]}
        return self._decoder.run(None, inputs | memory)[0][0]


def _weights(name: str, folder: Path | None) -> Any:
    return moonshine.read_weights(moonshine.find(name, folder))


def _write_listener(path: Path, folder: Path | None) -> None:
    from phonodex.phonetic_pass.graph import FLOAT, Graph

    graph = Graph(_weights(moonshine.ENCODER, folder))
    x = graph.input("state", FLOAT, 1, "frames", WIDTH)
    positions, rotation = graph.frame_numbers(x), graph.rotation(MAX_FRAMES)
    for layer in range(max(TAPPED_LAYERS), LAYERS):
        x = graph.encoder_layer(x, layer, positions, rotation)
    x = graph.norm(x, "layer_norm")
    graph.weights = _weights(moonshine.DECODER, folder)
    parts = [(layer, part) for layer in range(LAYERS) for part in "kv"]
    graph.save(path, {f"{part}{n}": graph.linear(x, f"layers.{n}.encoder_attn.{part}_proj") for n, part in parts})


def _write_decoder(path: Path, folder: Path | None, tokenizer: Tokenizer) -> None:
    from phonodex.phonetic_pass.graph import FLOAT, INTEGER, Graph

    graph = Graph(_weights(moonshine.DECODER, folder))
    embedding = graph.weights["embed_tokens.weight"]
    embedding = embedding._replace(values=embedding.values[tokenizer.kept])
    x = graph.op("Gather", embedding.values, graph.input("tokens", INTEGER, 1, "nodes"))
    x = graph.op("DequantizeLinear", x, np.float32(embedding.scale), np.int8(embedding.zero))
    depths, mask = graph.input("depths", INTEGER, 1, "nodes"), graph.input("mask", FLOAT, 1, 1, "nodes", "nodes")
    rotation = graph.rotation(MAX_TOKENS + 1)
    for number in range(LAYERS):
        layer = f"layers.{number}"
        x = graph.self_attention(x, layer, depths, rotation, mask)
        query = graph.linear(graph.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.encoder_attn.q_proj")
        memory = [graph.input(f"{part}{number}", FLOAT, 1, "frames", WIDTH) for part in "kv"]
        heard = graph.op("MultiHeadAttention", query, *memory, num_heads=HEADS)
        x = graph.op("Add", x, graph.linear(heard, f"{layer}.encoder_attn.dense"))
        wide = graph.linear(graph.norm(x, f"{layer}.final_layernorm"), f"{layer}.mlp.up_proj")
        value, gate = (graph.op("Slice", wide, [half * 4 * WIDTH], [(half + 1) * 4 * WIDTH], [2]) for half in (0, 1))
        gated = graph.op("Mul", value, graph.op("QuickGelu", gate, alpha=1.0))
        narrow = graph.product_by_row(gated, graph.weights[f"{layer}.mlp.down_proj"])
        x = graph.op("Add", x, graph.op("Add", narrow, graph.weights[f"{layer}.mlp.down_proj.bias"]))
    logits = graph.product(graph.norm(x, "norm"), embedding._replace(values=embedding.values.T))
    graph.save(path, {"scores": graph.op("LogSoftmax", logits)})
