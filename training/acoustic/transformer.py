"""A family's encoder and decoder in torch, frozen but for a low-rank update of each matrix."""

import itertools
from collections.abc import Sequence

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from phonodex.phonetic_pass.models.family import MAX_FRAMES, Family, Weights, floats
from phonodex.phonetic_pass.models.graph import Graph
from phonodex.phonetic_pass.models.head_file import DECODER, Updates, of_decoder, of_encoder, read_updates
from phonodex.phonetic_pass.models.model import Model
from phonodex.training.acoustic.frozen import Frozen, compiled

ENCODER_RANK, DECODER_RANK = 32, 16
_DOWN_SIZE, _GAIN = 0.1, 3.0  # with these, one rate suits the updates and the head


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
    def __init__(self, family: Family, weights: Weights, parts: dict[str, bool], rank: int) -> None:
        """`parts` names each layer's matrices, and says whether the rows that it multiplies are of even size."""
        super().__init__()
        self._family, self._weights = family, weights
        self._frozen: dict[str, Frozen] = {}
        self._updates: dict[str, Update] = {}
        for number, (part, even) in itertools.product(range(family.layers), parts.items()):
            name = f"layers.{number}.{part}"
            matrices = {one: floats(weights[one]) for one in _joined(name)}
            biases = [weights.get(f"{one}.bias", np.zeros_like(matrix[0])) for one, matrix in matrices.items()]
            matrix = np.hstack(list(matrices.values()))
            self._frozen[name] = Frozen(matrix, np.hstack(biases), even)
            self._updates[name] = Update(matrix, rank)
        still = (family.width // family.heads - family.rotary_width) // 2
        turns = np.exp(1j * np.pad(family.rotary_angles(MAX_FRAMES), ((0, 0), (0, still))))
        self._turns = torch.from_numpy(turns.astype(np.complex64))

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
        x = self._norm(x, f"{layer}.{norm}") if norm else x
        return self._frozen[f"{layer}.{part}"].updated(x, *self._updates[f"{layer}.{part}"]())

    def _norm(self, x: Tensor, name: str) -> Tensor:
        parts = [torch.tensor(self._weights[one]) for one in (f"{name}.weight", f"{name}.bias") if one in self._weights]
        return functional.layer_norm(x, [self._family.width], *parts)

    def _placed(self, x: Tensor, clips: int) -> Tensor:
        if self._family.rotary_width:
            return x
        return x + torch.tensor(self._weights["positions"][: len(x) // clips]).repeat(clips, 1)

    def _heads(self, rows: Tensor, clips: int) -> tuple[Tensor, ...]:
        """Each projection in `rows`, as clip × position × head × width."""
        heads = self._family.heads
        return rows.view(clips, len(rows) // clips, -1, heads, self._family.width // heads).unbind(2)

    def _attend_to_itself(self, projected: Tensor, clips: int, causal: bool) -> Tensor:
        query, key, value = self._heads(projected, clips)
        return _attend(self._rotated(query), self._rotated(key), value, causal=causal)

    def _rotated(self, x: Tensor) -> Tensor:
        if not self._family.rotary_width:
            return x
        pairs = torch.view_as_complex(x.unflatten(-1, (-1, 2)))
        return torch.view_as_real(pairs * self._turns[: x.shape[1], None]).flatten(-2)


class TunedEncoder(_Tuned):
    def __init__(self, model: Model) -> None:
        family, weights = model.family, model.with_head(None).encoder_weights()
        parts = {"self_attn.qkv": True, "self_attn.dense": True, "mlp.fc1": True, "mlp.fc2": False}
        super().__init__(family, weights, parts, ENCODER_RANK)
        self._front_end = compiled(Graph(family, weights), family.front_end, 1, 1, "samples")
        self._convolution = torch.from_numpy(floats(weights[family.last_convolution]))
        self._updates[family.last_convolution] = Update(self._convolution.numpy(), ENCODER_RANK)
        self._start_from(of_encoder(read_updates(model.head)))

    def forward(self, clips: Tensor) -> tuple[Tensor, Tensor]:
        """From clip × sample, the head's features and the decoder's memory, each clip × frame × width."""
        family = self._family
        windows = torch.cat([self._front_end(clip[None, None])[0] for clip in clips])
        down, up = self._updates[family.last_convolution]()
        bias = torch.tensor(self._weights[f"{family.last_convolution}.bias"])
        x = functional.gelu(torch.addmm(torch.addmm(bias, windows, self._convolution), windows @ down, up))
        x, taps = self._placed(x, len(clips)), []
        for number in range(family.layers):
            x = self._layer(x, f"layers.{number}", len(clips))
            if number + 1 in family.tapped:
                taps.append(functional.layer_norm(x, [family.width]))
        features, memory = torch.cat(taps, dim=1), self._norm(x, "layer_norm")
        return features.unflatten(0, (len(clips), -1)), memory.unflatten(0, (len(clips), -1))

    def _layer(self, x: Tensor, layer: str, clips: int) -> Tensor:
        projected = self._linear(x, layer, "self_attn.qkv", "input_layernorm")
        x = x + self._linear(self._attend_to_itself(projected, clips, causal=False), layer, "self_attn.dense")
        wide = self._linear(x, layer, "mlp.fc1", "post_attention_layernorm")
        return x + self._linear(functional.gelu(wide), layer, "mlp.fc2")


class TunedDecoder(_Tuned):
    def __init__(self, model: Model, prompts: Sequence[Sequence[int]] = ()) -> None:
        """`prompts` holds one for each language. By default there is only the family's own."""
        family, weights, kept = model.family, model.with_head(None).decoder_weights(), list(model.tokens())
        even = ("self_attn.qkv", "encoder_attn.q_proj", "encoder_attn.kv", "mlp.up_proj")
        uneven = ("self_attn.dense", "encoder_attn.dense", "mlp.down_proj")
        super().__init__(family, weights, {part: part in even for part in (*even, *uneven)}, DECODER_RANK)
        embedding = weights["embed_tokens.weight"].floats()
        self._embedding = torch.from_numpy(embedding[kept])
        self._prompts = [torch.from_numpy(embedding[list(prompt)]) for prompt in prompts or [family.prompt]]
        self._start_from(of_decoder(read_updates(model.head)))

    def updates(self) -> Updates:
        return {DECODER + name: pair for name, pair in super().updates().items()}

    def forward(self, memory: Tensor, tokens: Tensor, present: Tensor, language: int = 0) -> Tensor:
        """The logits of what follows each token that is present. Both are clip × position."""
        clips, memory, prompt = len(tokens), memory.flatten(0, 1), self._prompts[language]
        x = torch.cat([prompt.expand(clips, -1, -1), self._embedding[tokens]], dim=1)
        x = self._placed(x.flatten(0, 1), clips)
        for number in range(self._family.layers):
            x = self._layer(x, memory, f"layers.{number}", clips)
        x = self._norm(x[functional.pad(present, (len(prompt), 0)).flatten()], "norm")
        # In floats: 8 bits would round away the gradient's many small terms, and what is left points the wrong way.
        return x @ self._embedding.T

    def _layer(self, x: Tensor, memory: Tensor, layer: str, clips: int) -> Tensor:
        def linear(x: Tensor, part: str, norm: str = "") -> Tensor:
            return self._linear(x, layer, part, norm)

        projected = linear(x, "self_attn.qkv", "input_layernorm")
        x = x + linear(self._attend_to_itself(projected, clips, causal=True), "self_attn.dense")
        (query,) = self._heads(linear(x, "encoder_attn.q_proj", "post_attention_layernorm"), clips)
        x = x + linear(_attend(query, *self._heads(linear(memory, "encoder_attn.kv"), clips)), "encoder_attn.dense")
        wide = linear(x, "mlp.up_proj", "final_layernorm")
        if not self._family.is_gated:
            return x + linear(functional.gelu(wide), "mlp.down_proj")
        value, gate = wide.chunk(2, dim=1)
        return x + linear(value * functional.silu(gate), "mlp.down_proj")


def _joined(name: str) -> list[str]:
    """Projections of one input are multiplied as one matrix."""
    layer, _, parts = name.rpartition(".")
    return [f"{layer}.{part}_proj" for part in parts] if parts in ("qkv", "kv") else [name]


def _attend(*parts: Tensor, causal: bool = False) -> Tensor:
    query, key, value = (part.transpose(1, 2) for part in parts)
    heard = functional.scaled_dot_product_attention(query, key, value, is_causal=causal)
    return heard.transpose(1, 2).flatten(2).flatten(0, 1)
