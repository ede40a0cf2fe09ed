"""This module writes ONNX graphs. It is imported only when one is missing from the cache."""

from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from phonodex.phonetic_pass.onnx_schema import ELEMENT_NUMBERS, messages
from phonodex.phonetic_pass.runtime import MAPPED, mapped_ending

FLOAT, INTEGER = messages.TensorProto.FLOAT, messages.TensorProto.INT64
_LEAST_MAPPED_BYTES, _PAGE_BYTES = 1 << 14, 4096
_CONTRIBUTED = {"BiasGelu", "DynamicQuantizeMatMul", "MultiHeadAttention", "QuickGelu", "RotaryEmbedding"}


class Writer:
    """A writer builds one graph. Values are named by strings; any other argument of an operator is a constant."""

    def __init__(self) -> None:
        versions = [{"domain": "", "version": 17}, {"domain": "com.microsoft", "version": 1}]
        self._model = messages.ModelProto(ir_version=8, opset_import=versions)
        self._constants: dict[str, np.ndarray] = {}

    def input(self, name: str, kind: int, *shape: int | str) -> str:
        sizes = [{"dim_param" if isinstance(size, str) else "dim_value": size} for size in shape]
        self._model.graph.input.add(name=name, type={"tensor_type": {"elem_type": kind, "shape": {"dim": sizes}}})
        return name

    def constant(self, value: Any, name: str = "") -> str:
        name = name or f"constant{len(self._constants)}"
        self._constants[name] = np.asarray(value)
        return name

    def op(self, kind: str, *arguments: Any, **attributes: Any) -> str:
        return self.op_with_outputs(1, kind, *arguments, **attributes)[0]

    def op_with_outputs(self, count: int, kind: str, *arguments: Any, **attributes: Any) -> list[str]:
        nodes = self._model.graph.node
        inputs = [value if isinstance(value, str) else self.constant(value) for value in arguments]
        outputs = [f"{kind}{len(nodes)}" + "'" * number for number in range(count)]
        domain = "com.microsoft" if kind in _CONTRIBUTED else ""
        described = [_attribute(name, value) for name, value in attributes.items()]
        nodes.add(op_type=kind, domain=domain, input=inputs, output=outputs, attribute=described)
        return outputs

    def save(self, path: Path, outputs: dict[str, str], metadata: dict[str, str] | None = None) -> None:
        """Save the graph as ONNX or, if the suffix is `runtime.MAPPED`, in that form."""
        model, graph = self._model, self._model.graph
        graph.name = path.stem
        for name, value in outputs.items():
            graph.node.add(op_type="Identity", input=[value], output=[name])
            graph.output.add(name=name, type={"tensor_type": {"elem_type": FLOAT}})
        for key, value in (metadata or {}).items():
            model.metadata_props.add(key=key, value=value)
        with path.open("wb") as file:
            for name, array in self._constants.items():
                is_mapped = path.suffix == MAPPED and array.nbytes >= _LEAST_MAPPED_BYTES
                place = _written(array, file, path.name) if is_mapped else {"raw_data": array.tobytes()}
                graph.initializer.add(name=name, dims=array.shape, data_type=ELEMENT_NUMBERS[array.dtype], **place)
            file.write(mapped_ending(model) if path.suffix == MAPPED else model.SerializeToString())


def _attribute(name: str, value: int | float | str | list[int]) -> dict[str, Any]:
    kind, field = {int: ("INT", "i"), float: ("FLOAT", "f"), str: ("STRING", "s"), list: ("INTS", "ints")}[type(value)]
    return {"name": name, "type": kind, field: value.encode() if isinstance(value, str) else value}


def _written(array: np.ndarray, file: BinaryIO, name: str) -> dict[str, Any]:
    file.write(bytes(-file.tell() % _PAGE_BYTES))
    place = {"location": name, "offset": file.tell(), "length": file.write(array.tobytes())}
    return {"data_location": "EXTERNAL", "external_data": [{"key": k, "value": str(v)} for k, v in place.items()]}
