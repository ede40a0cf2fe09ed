"""The text decoder has two graphs: one finishes encoding a clip, and one scores a tree of tokens."""

import itertools
from pathlib import Path

import numpy as np

from phonodex.phonetic_pass.models.family import MAX_FRAMES, Weights
from phonodex.phonetic_pass.models.graph import Graph
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.onnx_writer import FLOAT, INTEGER


def write_listener(path: Path, model: Model, decoder_weights: Weights) -> None:
    family = model.family
    graph = Graph(family, model.encoder_weights())
    x = graph.input("state", FLOAT, 1, "frames", family.width)
    positions = graph.positions(graph.frame_numbers(x), MAX_FRAMES)
    for layer in range(max(family.tapped), family.layers):
        x = graph.encoder_layer(x, layer, positions)
    x = graph.norm(x, "layer_norm")
    graph.weights = decoder_weights
    memory = {}
    for number, part in itertools.product(range(family.layers), "kv"):
        flat = graph.linear(x, f"layers.{number}.encoder_attn.{part}_proj")
        # Split into heads here, or attention would do it again at every call.
        heads = graph.op("Reshape", flat, [1, -1, family.heads, family.width // family.heads])
        memory[f"{part}{number}"] = graph.op("Transpose", heads, perm=[0, 2, 1, 3])
    graph.save(path, memory)


def write_decoder(path: Path, model: Model, weights: Weights, most_tokens: int) -> None:
    """Write the decoder's graph.

    It takes and scores tokens by their places in `model.tokens()`. The prompt's tokens follow those.
    """
    family, kept = model.family, list(model.tokens())
    graph = Graph(family, weights)
    embedding = graph.weights["embed_tokens.weight"]
    x = graph.op("Gather", embedding.values[[*kept, *family.prompt]], graph.input("tokens", INTEGER, 1, "nodes"))
    x = graph.op("DequantizeLinear", x, np.float32(embedding.scale), np.int8(embedding.zero))
    positions = graph.positions(graph.input("depths", INTEGER, 1, "nodes"), most_tokens + 1)
    mask = graph.input("mask", FLOAT, 1, 1, "nodes", "all")
    past, present = graph.input("past", FLOAT, 2 * family.layers, 1, "earlier", family.width), []
    x = graph.placed(x, positions)
    for number in range(family.layers):
        layer = f"layers.{number}"
        query, *own = graph.projections(x, layer, positions)
        present += [graph.op("Unsqueeze", part, [0]) for part in own]
        earlier = [graph.op("Gather", past, 2 * number + side) for side in (0, 1)]
        key, value = (graph.op("Concat", *parts, axis=1) for parts in zip(earlier, own, strict=True))
        x = graph.attended(x, f"{layer}.self_attn", query, key, value, "", "", mask)
        query = graph.linear(graph.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.encoder_attn.q_proj")
        shape = 1, family.heads, "frames", family.width // family.heads
        memory = [graph.input(f"{part}{number}", FLOAT, *shape) for part in "kv"]
        x = graph.attended(x, f"{layer}.encoder_attn", query, *memory)
        wide = _widened(graph, graph.norm(x, f"{layer}.final_layernorm"), f"{layer}.mlp.up_proj")
        x = graph.op("Add", x, graph.linear_by_row(wide, f"{layer}.mlp.down_proj"))
    logits = graph.product(graph.norm(x, "norm"), embedding._replace(values=embedding.values[kept].T))
    graph.save(path, {"scores": graph.op("LogSoftmax", logits), "present": graph.op("Concat", *present, axis=0)})


def _widened(graph: Graph, x: str, name: str) -> str:
    if not graph.family.is_gated:
        return graph.widened(x, name)
    wide, size = graph.linear(x, name), 4 * graph.family.width
    value, gate = (graph.op("Slice", wide, [half * size], [(half + 1) * size], [2]) for half in (0, 1))
    return graph.op("Mul", value, graph.op("QuickGelu", gate, alpha=1.0))
