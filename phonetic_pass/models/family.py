"""A family is all that Phonodex needs to know of a pretrained encoder and decoder.

Each family gives its weights the same names, so one set of graphs and one training recipe serve them all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.models.hub import Source

if TYPE_CHECKING:
    from phonodex.phonetic_pass.models.graph import Graph

FRAME_SAMPLES = 384
FRAME_SPAN_SAMPLES = 895  # the samples under one frame: an encoder needs at least so many
MAX_FRAMES = 2048
SPACE = "▁"  # in a token's text


class Quantised(NamedTuple):
    """A quantised matrix stands for `scale * (values - zero)`."""

    values: NDArray[np.int8]
    scale: float
    zero: int

    def floats(self) -> NDArray[np.float32]:
        return (self.values.astype(np.float32) - self.zero) * np.float32(self.scale)


Matrix = Quantised | NDArray[np.float32]
Weights = dict[str, Any]  # vectors and matrices, by names such as "layers.0.mlp.fc1"
Find = Callable[[str], Path]  # one of the source's files


def floats(matrix: Matrix) -> NDArray[np.float32]:
    return matrix.floats() if isinstance(matrix, Quantised) else matrix


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    name: str
    source: Source
    head: Path  # the shipped one
    width: int
    heads: int
    layers: int  # of the encoder, and of the decoder
    tapped: tuple[int, ...]  # the layers that the phone head sees. Those above them run only for the verifier.
    rotary_width: int  # of each head. With 0, the weight "positions" is added to the input instead.
    is_gated: bool  # the decoder's feed-forward step
    has_outliers: bool  # some frames of the encoder's feed-forward step are far larger than the rest
    front_end: Callable[["Graph", str], str]  # from samples to one window for each frame
    last_convolution: str  # the matrix that multiplies those windows
    read_encoder: Callable[[Find], Weights]
    read_decoder: Callable[[Find], Weights]
    read_tokens: Callable[[Find], list[str]]  # empty where a token is no text
    special_tokens: tuple[int, int, int]  # one that is never wanted, the start of a transcript, and its end
    prompt: tuple[int, ...] = ()  # the tokens before the start

    @property
    def features(self) -> int:
        return self.width * len(self.tapped)

    def rotary_angles(self, positions: int) -> NDArray[np.float64]:
        return np.outer(np.arange(positions), 10000.0 ** -(np.arange(0, self.rotary_width, 2) / self.rotary_width))
