"""This module writes ONNX graphs of a transformer's layers, with fused operators and 8-bit products.

The makers' own graphs, where there are any, turn every weight into a float at every call, hide their inner layers and
cannot take a tree of tokens. Writing ours from the weights mends all three.
"""

from typing import Any, NamedTuple

import numpy as np

from phonodex.phonetic_pass.models.family import Family, Matrix, Quantised, Weights, floats
from phonodex.phonetic_pass.onnx_writer import Writer


class Products(Writer):
    def product(self, x: str, matrix: Matrix, bias: Any = None) -> str:
        # Weights keep to ±64: without VNNI, x86 adds pairs of 8-bit products in 16 bits, and more would overflow.
        exact = floats(matrix)
        finest = matrix.scale if isinstance(matrix, Quantised) else 1e-12  # its own steps add no rounding
        scales = np.maximum(np.abs(exact).max(axis=0) / 64, finest).astype(np.float32)
        values = np.round(exact / scales).astype(np.int8)
        return self.op("DynamicQuantizeMatMul", x, values, scales, *([] if bias is None else ["", bias]))

    def product_by_row(self, x: str, matrix: Matrix, bias: Any = None) -> str:
        """Multiply with a scale for each row.

        Where rows differ much in size, one scale for all would round the small ones away.
        """
        sizes = self.op("Add", self.op("ReduceMax", self.op("Abs", x), axes=[-1]), np.float32(1e-6))
        y = self.op("Mul", self.product(self.op("Div", x, sizes), matrix), sizes)
        return y if bias is None else self.op("Add", y, bias)

    def windows(self, x: str, span: int, stride: int, width: int) -> str:
        """Gather the windows that make a convolution a product of matrices, which unlike Conv has a fast 8-bit form."""
        frames = self.op("Gather", self.op("Shape", x), 1)
        starts = self.op("Unsqueeze", self.op("Range", 0, self.op("Sub", frames, span - 1), stride), [1])
        windows = self.op("Gather", x, self.op("Add", starts, np.arange(span)), axis=1)
        return self.op("Reshape", windows, [1, -1, span * width])


class Positions(NamedTuple):
    numbers: str
    rotation: tuple[str, ...]  # cosines and sines, if the family rotates


class Graph(Products):
    def __init__(self, family: Family, weights: Weights) -> None:
        super().__init__()
        self.family, self.weights = family, weights

    def linear(self, x: str, name: str) -> str:
        return self.product(x, self.weights[name], self.weights.get(f"{name}.bias"))

    def linear_by_row(self, x: str, name: str) -> str:
        return self.product_by_row(x, self.weights[name], self.weights.get(f"{name}.bias"))

    def norm(self, x: str, name: str) -> str:
        parts = (f"{name}.weight", f"{name}.bias")
        return self.op("LayerNormalization", x, *(self.weights[part] for part in parts if part in self.weights))

    def plain_norm(self, x: str) -> str:
        return self.op("LayerNormalization", x, np.ones(self.family.width, np.float32))

    def frame_numbers(self, x: str) -> str:
        """Return 0, 1, 2, ... for the frames of `x`, which is 1 × frames × width."""
        frames = self.op("Gather", self.op("Shape", x), 1)
        return self.op("Unsqueeze", self.op("Range", 0, frames, 1), [0])

    def positions(self, numbers: str, most: int) -> Positions:
        angles = self.family.rotary_angles(most)
        turns = (np.cos, np.sin) if self.family.rotary_width else ()
        return Positions(numbers, tuple(self.constant(turn(angles).astype(np.float32)) for turn in turns))

    def placed(self, x: str, positions: Positions) -> str:
        """Return the first layer's input, with position embeddings added unless the family rotates."""
        if positions.rotation:
            return x
        return self.op("Add", x, self.op("Gather", self.weights["positions"], positions.numbers))

    def projections(self, x: str, layer: str, positions: Positions) -> tuple[str, str, str]:
        """Return the query, key and value of a layer's self-attention."""
        normed = self.norm(x, f"{layer}.input_layernorm")
        query, key, value = (self.linear(normed, f"{layer}.self_attn.{part}_proj") for part in "qkv")
        if positions.rotation:
            shape = {"interleaved": 1, "num_heads": self.family.heads, "rotary_embedding_dim": self.family.rotary_width}
            where = (positions.numbers, *positions.rotation)
            query, key = (self.op("RotaryEmbedding", part, *where, **shape) for part in (query, key))
        return query, key, value

    def attended(self, x: str, name: str, *inputs: str) -> str:
        heard = self.op("MultiHeadAttention", *inputs, num_heads=self.family.heads)
        return self.op("Add", x, self.linear(heard, f"{name}.dense"))

    def widened(self, x: str, name: str) -> str:
        return self.op("BiasGelu", self.product(x, self.weights[name]), self.weights[f"{name}.bias"])

    def encoder_layer(self, x: str, number: int, positions: Positions) -> str:
        layer = f"layers.{number}"
        x = self.attended(x, f"{layer}.self_attn", *self.projections(x, layer, positions))
        wide = self.widened(self.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.mlp.fc1")
        linear = self.linear_by_row if self.family.has_outliers else self.linear
        return self.op("Add", x, linear(wide, f"{layer}.mlp.fc2"))
