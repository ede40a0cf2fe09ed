"""The phone head in torch, and its ONNX file, which is both what ships and what adaptation starts from."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from phonodex.lexicon.phones import PHONES
from phonodex.phonetic_pass.models.family import Family
from phonodex.phonetic_pass.models.head_file import FAMILY, LANGUAGE, UPDATE, Updates
from phonodex.phonetic_pass.onnx_schema import array_of, read_model
from phonodex.phonetic_pass.onnx_writer import FLOAT, Writer

WIDTH, INNER_WIDTH, BLOCKS, SPAN_FRAMES = 256, 512, 3, 7


class Block(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.across = nn.Conv2d(WIDTH, WIDTH, (1, SPAN_FRAMES), padding=(0, SPAN_FRAMES // 2), groups=WIDTH)
        self.norm = nn.LayerNorm(WIDTH)
        self.widen = nn.Linear(WIDTH, INNER_WIDTH)
        self.narrow = nn.Linear(INNER_WIDTH, WIDTH)

    def forward(self, x: Tensor, present: Tensor) -> Tensor:
        # As a channels-last image one row high, which is the form that torch convolves quickly on a CPU.
        mixed = self.across((x * present).unsqueeze(1).permute(0, 3, 1, 2)).permute(0, 2, 3, 1).squeeze(1)
        return x + self.narrow(_drop_channels(functional.relu(self.widen(self.norm(mixed))), 0.05 * self.training))


class Head(nn.Module):
    def __init__(self, features: int) -> None:
        super().__init__()
        self.project = nn.Linear(features, WIDTH)
        self.blocks = nn.ModuleList(Block() for _ in range(BLOCKS))
        self.norm = nn.LayerNorm(WIDTH)
        self.classify = nn.Linear(WIDTH, len(PHONES))

    def forward(self, features: Tensor, present: Tensor) -> Tensor:
        """Log scores, clip × frame × phone. `present` is 0 on the frames that only pad a batch."""
        x = self.project(_drop_channels(features, 0.1 * self.training))
        for block in self.blocks:
            x = block(x, present)
        return self.classify(self.norm(x)).log_softmax(-1)

    def matrices_and_others(self) -> tuple[list[Tensor], list[Tensor]]:
        """The parameters that Muon suits, and the rest."""
        named = dict(self.named_parameters())
        inner = [name for name, value in named.items() if value.ndim == 2 and "classify" not in name]
        return [named[name] for name in inner], [value for name, value in named.items() if name not in inner]


def _drop_channels(x: Tensor, share: float) -> Tensor:
    # One draw for a whole clip: a draw for every frame would cost as much as the layer.
    return x * ((torch.rand(len(x), 1, x.shape[2]) >= share) / (1 - share)) if share else x


def save_head(head: Head, family: Family, updates: Updates, path: Path, language: str = "en") -> None:
    graph = Writer()
    for name, (down, up) in updates.items():
        graph.constant(down.astype(np.float16), f"{UPDATE}{name}.down")
        graph.constant(up.astype(np.float16), f"{UPDATE}{name}.up")
    stored = {name: graph.constant(value.numpy().astype(np.float16), name) for name, value in head.state_dict().items()}

    def parameters(layer: str) -> list[str]:
        return [graph.op("Cast", stored[f"{layer}.{part}"], to=FLOAT) for part in ("weight", "bias")]

    def linear(x: str, layer: str) -> str:
        return graph.op("Gemm", x, *parameters(layer), transB=1)

    x = linear(graph.op("Squeeze", graph.input("features", FLOAT, 1, "frames", family.features), [0]), "project")
    for block in (f"blocks.{number}" for number in range(BLOCKS)):
        image = graph.op("Unsqueeze", graph.op("Transpose", x), [0, 2])
        image = graph.op("Conv", image, *parameters(f"{block}.across"), group=WIDTH, pads=[0, SPAN_FRAMES // 2] * 2)
        mixed = graph.op("Transpose", graph.op("Squeeze", image, [0, 2]))
        wide = linear(graph.op("LayerNormalization", mixed, *parameters(f"{block}.norm")), f"{block}.widen")
        x = graph.op("Add", x, linear(graph.op("Relu", wide), f"{block}.narrow"))
    scores = graph.op("LogSoftmax", linear(graph.op("LayerNormalization", x, *parameters("norm")), "classify"))
    draft = path.with_suffix(".part")
    graph.save(draft, {"scores": scores}, {FAMILY: family.name, LANGUAGE: language})
    draft.replace(path)


def load_head(path: Path) -> Head:
    stored = {tensor.name: array_of(tensor) for tensor in read_model(path).graph.initializer}
    head = Head(stored["project.weight"].shape[1])
    head.load_state_dict({name: torch.from_numpy(stored[name].astype(np.float32)) for name in head.state_dict()})
    return head
