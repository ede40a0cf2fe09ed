"""Writes ONNX graphs of Moonshine's layers, with fused operators and 8-bit products.

Moonshine's own graphs turn every weight into a float at every call, hide their inner layers and cannot take a
tree of tokens. Writing ours from its weights mends all three.
"""

from typing import Any

import numpy as np

from phonodex.phonetic_pass.models.moonshine.files import (
    HEADS,
    ROTARY_WIDTH,
    WIDTH,
    Matrix,
    Quantised,
    Weights,
    floats,
    rotary_angles,
)
from phonodex.phonetic_pass.onnx_writer import Writer


class Graph(Writer):
    def __init__(self, weights: Weights) -> None:
        super().__init__()
        self.weights = weights

    def product(self, x: str, matrix: Matrix, bias: Any = None) -> str:
        # Weights keep to ±64: without VNNI, x86 adds pairs of 8-bit products in 16 bits, and more would overflow.
        exact = floats(matrix)
        finest = matrix.scale if isinstance(matrix, Quantised) else 1e-12  # its own steps add no rounding
        scales = np.maximum(np.abs(exact).max(axis=0) / 64, finest).astype(np.float32)
        values = np.round(exact / scales).astype(np.int8)
        return self.op("DynamicQuantizeMatMul", x, values, scales, *([] if bias is None else ["", bias]))

    def product_by_row(self, x: str, matrix: Matrix) -> str:
        """For rows of very different sizes, where one scale for all would round the small ones away."""
        sizes = self.op("Add", self.op("ReduceMax", self.op("Abs", x), axes=[-1]), np.float32(1e-6))
        return self.op("Mul", self.product(self.op("Div", x, sizes), matrix), sizes)

    def linear(self, x: str, name: str) -> str:
        return self.product(x, self.weights[name], self.weights.get(f"{name}.bias"))

    def norm(self, x: str, name: str) -> str:
        return self.op("LayerNormalization", x, self.weights[f"{name}.weight"])

    def rotation(self, positions: int) -> tuple[str, str]:
        """The cosines and sines that `projections` needs."""
        angles = rotary_angles(positions)
        return self.constant(np.cos(angles).astype(np.float32)), self.constant(np.sin(angles).astype(np.float32))

    def projections(self, x: str, layer: str, positions: str, rotation: tuple[str, str]) -> tuple[str, str, str]:
        """The query, key and value of a layer's self-attention."""
        normed = self.norm(x, f"{layer}.input_layernorm")
        query, key, value = (self.linear(normed, f"{layer}.self_attn.{part}_proj") for part in "qkv")
        shape = {"interleaved": 1, "num_heads": HEADS, "rotary_embedding_dim": ROTARY_WIDTH}
        query, key = (self.op("RotaryEmbedding", part, positions, *rotation, **shape) for part in (query, key))
        return query, key, value

    def attended(self, x: str, layer: str, *inputs: str) -> str:
        heard = self.op("MultiHeadAttention", *inputs, num_heads=HEADS)
        return self.op("Add", x, self.linear(heard, f"{layer}.self_attn.dense"))

    def encoder_layer(self, x: str, number: int, positions: str, rotation: tuple[str, str]) -> str:
        layer = f"layers.{number}"
        x = self.attended(x, layer, *self.projections(x, layer, positions, rotation))
        wide = self.product(self.norm(x, f"{layer}.post_attention_layernorm"), self.weights[f"{layer}.mlp.fc1"])
        wide = self.op("BiasGelu", wide, self.weights[f"{layer}.mlp.fc1.bias"])
        return self.op("Add", x, self.linear(wide, f"{layer}.mlp.fc2"))

    def frame_numbers(self, x: str) -> str:
        """0, 1, 2, ... for the frames of `x`, which is 1 × frames × width."""
        frames = self.op("Gather", self.op("Shape", x), 1)
        return self.op("Unsqueeze", self.op("Range", 0, frames, 1), [0])

    def plain_norm(self, x: str) -> str:
        return self.op("LayerNormalization", x, np.ones(WIDTH, np.float32))
