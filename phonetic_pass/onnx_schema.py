"""This module loads ONNX's messages without the rest of its package, which takes most of a second to import."""

import importlib.machinery
import importlib.util
from pathlib import Path
from typing import Any

import numpy as np

# By ONNX's number for each, with the field that holds the values of a tensor that has no raw bytes.
_ELEMENTS = {
    **{1: ("<f4", "float_data"), 2: ("u1", "int32_data"), 3: ("i1", "int32_data"), 6: ("<i4", "int32_data")},
    **{7: ("<i8", "int64_data"), 9: ("?", "int32_data"), 10: ("<f2", ""), 11: ("<f8", "double_data")},
}
ELEMENT_NUMBERS = {np.dtype(element): number for number, (element, _) in _ELEMENTS.items()}


def _messages() -> Any:
    package: Any = importlib.util.find_spec("onnx")
    spec: Any = importlib.machinery.PathFinder.find_spec("onnx.onnx_ml_pb2", package.submodule_search_locations)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


messages = _messages()


def read_model(path: Path) -> Any:
    return messages.ModelProto.FromString(path.read_bytes())


def array_of(tensor: Any) -> np.ndarray:
    element, field = _ELEMENTS[tensor.data_type]
    is_raw = tensor.HasField("raw_data")
    flat = np.frombuffer(tensor.raw_data, element) if is_raw else np.array(getattr(tensor, field), element)
    return flat.reshape(tensor.dims)
