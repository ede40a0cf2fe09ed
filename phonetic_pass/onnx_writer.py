"""Writes ONNX graphs. Importing onnx is slow, so this is imported only when a graph is missing from the cache."""

from pathlib import Path
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper, save

FLOAT, INTEGER = TensorProto.FLOAT, TensorProto.INT64
_CONTRIBUTED = {"BiasGelu", "DynamicQuantizeMatMul", "MultiHeadAttention", "QuickGelu", "RotaryEmbedding"}


class Writer:
    """A graph being written. Values are named by strings; any other argument of an operator is a constant."""

    def __init__(self) -> None:
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        self._inputs: list[Any] = []

    def input(self, name: str, kind: int, *shape: int | str) -> str:
        self._inputs.append(helper.make_tensor_value_info(name, kind, shape))
        return name

    def constant(self, value: Any, name: str = "") -> str:
        name = name or f"constant{len(self._constants)}"
        self._constants.append(numpy_helper.from_array(np.asarray(value), name))
        return name

    def op(self, kind: str, *arguments: Any, **attributes: Any) -> str:
        return self.op_with_outputs(1, kind, *arguments, **attributes)[0]

    def op_with_outputs(self, count: int, kind: str, *arguments: Any, **attributes: Any) -> list[str]:
        inputs = [value if isinstance(value, str) else self.constant(value) for value in arguments]
        outputs = [f"{kind}{len(self._nodes)}" + "'" * number for number in range(count)]
        domain = "com.microsoft" if kind in _CONTRIBUTED else ""
        self._nodes.append(helper.make_node(kind, inputs, outputs, domain=domain, **attributes))
        return outputs

    def save(self, path: Path, outputs: dict[str, str], metadata: dict[str, str] | None = None) -> None:
        renames = [helper.make_node("Identity", [value], [name]) for name, value in outputs.items()]
        described = [helper.make_tensor_value_info(name, FLOAT, None) for name in outputs]
        graph = helper.make_graph(self._nodes + renames, path.stem, self._inputs, described, self._constants)
        versions = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(graph, opset_imports=versions, ir_version=8)
        helper.set_model_props(model, metadata or {})
        save(model, path, format="protobuf")
