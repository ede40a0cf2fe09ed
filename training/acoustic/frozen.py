"""Products with a matrix that is not trained, in 8 bits both ways. That is twice as fast as floats."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from phonodex.phonetic_pass.models.graph import Products
from phonodex.phonetic_pass.onnx_writer import FLOAT
from phonodex.phonetic_pass.runtime import open_session

_Graph = TypeVar("_Graph", bound=Products)


def compiled(graph: _Graph, write: Callable[[_Graph, str], str], *shape: int | str) -> Callable[[Tensor], Tensor]:
    """A graph of one input and one output, as a function of tensors. It passes no gradient."""
    output = write(graph, graph.input("x", FLOAT, *shape))
    with tempfile.TemporaryDirectory() as scratch:
        graph.save(Path(scratch, "graph.onnx"), {"y": output})
        session = open_session(Path(scratch, "graph.onnx"))
    return lambda x: torch.from_numpy(session.run(None, {"x": x.detach().contiguous().numpy()})[0])


class Frozen:
    """Multiplies rows. `even` says that they are all of about one size, as after a norm."""

    def __init__(self, matrix: NDArray[np.float32], bias: NDArray[np.float32] | None = None, even: bool = True) -> None:
        product = Products.product if even else Products.product_by_row
        rows, columns = matrix.shape
        self.forward = compiled(Products(), lambda graph, x: product(graph, x, matrix, bias), "rows", rows)
        self.backward = compiled(Products(), lambda graph, x: graph.product_by_row(x, matrix.T), "rows", columns)

    def updated(self, x: Tensor, down: Tensor, up: Tensor) -> Tensor:
        """As if `down @ up` were added to the matrix."""
        return _Product.apply(x, self, down, up)


class _Product(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, x: Tensor, matrix: Frozen, down: Tensor, up: Tensor) -> Tensor:
        context.matrix = matrix
        narrow = x @ down
        context.save_for_backward(x, narrow, down, up)
        return matrix.forward(x).addmm_(narrow, up)

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        (by_output,) = gradients
        by_input = context.matrix.backward(by_output)
        x, narrow, down, up = context.saved_tensors
        by_narrow = by_output @ up.T
        return by_input.addmm_(by_narrow, down.T), None, x.T @ by_narrow, narrow.T @ by_output
