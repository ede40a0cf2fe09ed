"""Moonshine's encoder and decoder in torch, frozen but for a low-rank update of each matrix."""

import itertools
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from phonodex.phonetic_pass.models.moonshine.encoder import MAX_FRAMES, TAPPED_LAYERS, front_end
from phonodex.phonetic_pass.models.moonshine.files import HEADS, LAYERS, ROTARY_WIDTH, WIDTH, Weights, rotary_angles
from phonodex.phonetic_pass.models.moonshine.head_file import (
    DECODER,
    Updates,
    decoder_weights,
    encoder_weights,
    of_decoder,
)
from phonodex.second_pass.verifier.tokens import Tokenizer
from phonodex.training.acoustic.frozen import Frozen, compiled

ENCODER_RANK, DECODER_RANK = 32, 16
_DOWN_SIZE, _GAIN = 0.1, 3.0  # with these, one rate suits the updates and the head
_STILL = (WIDTH // HEADS - ROTARY_WIDTH) // 2
_TURNS = torch.from_numpy(np.exp(1j * np.pad(rotary_angles(MAX_FRAMES), ((0, 0), (0, _STILL)))).astype(np.complex64))


class Update(nn.Module):
    """Kept in units of the matrix's own size."""

    def __init__(self, matrix: NDArray[np.float32], rank: int) -> None:
        super().__init__()
        self.unit = _GAIN * float(matrix.std())
        self.down = nn.Parameter(_DOWN_SIZE * torch.randn(matrix.shape[0], rank))
        self.up = nn.Parameter(torch.zeros(rank, matrix.shape[1]))

    def forward(self) -> tuple[Tensor, Tensor]:
        return self.down, self.up * self.unit


class _Tuned(nn.Module):
    def __init__(self, weights: Weights, parts: dict[str, bool], rank: int) -> None:
        """`parts` names each layer's matrices, and says whether the rows that it multiplies are of even size."""
        super().__init__()
        self._weights = weights
        self._frozen: dict[str, Frozen] = {}
        self._updates: dict[str, Update] = {}
        for number, (part, even) in itertools.product(range(LAYERS), parts.items()):
            name = f"layers.{number}.{part}"
            matrix = np.hstack([weights[one].floats() for one in _joined(name)])
            self._frozen[name] = Frozen(matrix, weights.get(f"{name}.bias"), even)
            self._updates[name] = Update(matrix, rank)

    def _start_from(self, updates: Updates) -> None:
        self.trained = nn.ModuleList(self._updates.values())
        for name, update in self._updates.items() if updates else ():
            downs, ups = zip(*(updates[one] for one in _joined(name)), strict=True)
            update.down.data, update.up.data = torch.tensor(downs[0]), torch.tensor(np.hstack(ups)) / update.unit

    def updates(self) -> Updates:
        found: Updates = {}
        for name, update in self._updates.items():
            down, up = (part.detach().numpy() for part in update())
            names = _joined(name)
            found |= {one: (down, own) for one, own in zip(names, np.hsplit(up, len(names)), strict=True)}
        return found

    def _linear(self, x: Tensor, layer: str, part: str, norm: str = "") -> Tensor:
        x = _norm(x, self._weights, f"{layer}.{norm}") if norm else x
        return self._frozen[f"{layer}.{part}"].updated(x, *self._updates[f"{layer}.{part}"]())


class TunedEncoder(_Tuned):
    def __init__(self, folder: Path | None, updates: Updates) -> None:
        weights = encoder_weights(folder, None)
        parts = {"self_attn.qkv": True, "self_attn.dense": True, "mlp.fc1": True, "mlp.fc2": False}
        super().__init__(weights, parts, ENCODER_RANK)
        self._front_end = compiled(front_end, weights, 1, 1, "samples")
        self._third = torch.from_numpy(weights["conv3"].floats())
        self._updates["conv3"] = Update(self._third.numpy(), ENCODER_RANK)
        self._start_from(updates)

    def forward(self, clips: Tensor) -> tuple[Tensor, Tensor]:
        """From clip × sample, the head's features and the decoder's memory, each clip × frame × width."""
        windows = torch.cat([self._front_end(clip[None, None])[0] for clip in clips])
        down, up = self._updates["conv3"]()
        plain = torch.addmm(torch.tensor(self._weights["conv3.bias"]), windows, self._third)
        x = functional.gelu(torch.addmm(plain, windows @ down, up))
        taps = []
        for number in range(LAYERS):
            x = self._layer(x, f"layers.{number}", len(clips))
            if number + 1 in TAPPED_LAYERS:
                taps.append(functional.layer_norm(x, [WIDTH]))
        features, memory = torch.cat(taps, dim=1), _norm(x, self._weights, "layer_norm")
        return features.unflatten(0, (len(clips), -1)), memory.unflatten(0, (len(clips), -1))

    def _layer(self, x: Tensor, layer: str, clips: int) -> Tensor:
        projected = self._linear(x, layer, "self_attn.qkv", "input_layernorm")
        x = x + self._linear(_attend_to_itself(projected, clips, causal=False), layer, "self_attn.dense")
        wide = self._linear(x, layer, "mlp.fc1", "post_attention_layernorm")
        return x + self._linear(functional.gelu(wide), layer, "mlp.fc2")


class TunedDecoder(_Tuned):
    def __init__(self, folder: Path | None, tokenizer: Tokenizer, updates: Updates) -> None:
        weights = decoder_weights(folder, None)
        even = ("self_attn.qkv", "encoder_attn.q_proj", "encoder_attn.kv", "mlp.up_proj")
        uneven = ("self_attn.dense", "encoder_attn.dense", "mlp.down_proj")
        super().__init__(weights, {part: part in even for part in (*even, *uneven)}, DECODER_RANK)
        embedding = weights["embed_tokens.weight"].floats()[tokenizer.kept]
        self._embedding, self._classify = torch.from_numpy(embedding), Frozen(embedding.T)
        self._start_from(of_decoder(updates))

    def updates(self) -> Updates:
        return {DECODER + name: pair for name, pair in super().updates().items()}

    def forward(self, memory: Tensor, tokens: Tensor, present: Tensor) -> Tensor:
        """The logits of what follows each token that is present. Both are clip × position."""
        x, clips, memory = self._embedding[tokens.flatten()], len(tokens), memory.flatten(0, 1)
        for number in range(LAYERS):
            x = self._layer(x, memory, f"layers.{number}", clips)
        return self._classify(_norm(x[present.flatten()], self._weights, "norm"))

    def _layer(self, x: Tensor, memory: Tensor, layer: str, clips: int) -> Tensor:
        def linear(x: Tensor, part: str, norm: str = "") -> Tensor:
            return self._linear(x, layer, part, norm)

        projected = linear(x, "self_attn.qkv", "input_layernorm")
        x = x + linear(_attend_to_itself(projected, clips, causal=True), "self_attn.dense")
        (query,) = _heads(linear(x, "encoder_attn.q_proj", "post_attention_layernorm"), clips)
        x = x + linear(_attend(query, *_heads(linear(memory, "encoder_attn.kv"), clips)), "encoder_attn.dense")
        value, gate = linear(x, "mlp.up_proj", "final_layernorm").chunk(2, dim=1)
        return x + linear(value * functional.silu(gate), "mlp.down_proj")


def _joined(name: str) -> list[str]:
    """Projections of one input are multiplied as one matrix."""
    layer, _, parts = name.rpartition(".")
    return [f"{layer}.{part}_proj" for part in parts] if parts in ("qkv", "kv") else [name]


def _norm(x: Tensor, weights: Weights, name: str) -> Tensor:
    return functional.layer_norm(x, [WIDTH], torch.tensor(weights[f"{name}.weight"]))


def _heads(rows: Tensor, clips: int) -> tuple[Tensor, ...]:
    """Each projection in `rows`, as clip × position × head × width."""
    return rows.view(clips, len(rows) // clips, -1, HEADS, WIDTH // HEADS).unbind(2)


def _attend_to_itself(projected: Tensor, clips: int, causal: bool) -> Tensor:
    query, key, value = _heads(projected, clips)
    return _attend(_rotated(query), _rotated(key), value, causal=causal)


def _attend(*parts: Tensor, causal: bool = False) -> Tensor:
    query, key, value = (part.transpose(1, 2) for part in parts)
    heard = functional.scaled_dot_product_attention(query, key, value, is_causal=causal)
    return heard.transpose(1, 2).reshape(-1, WIDTH)


def _rotated(x: Tensor) -> Tensor:
    pairs = torch.view_as_complex(x.unflatten(-1, (-1, 2)))
    return torch.view_as_real(pairs * _TURNS[: x.shape[1], None]).flatten(-2)
