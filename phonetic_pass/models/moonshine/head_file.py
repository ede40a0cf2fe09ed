"""A head's file. Beside its graph it may hold low-rank updates to the encoder and decoder that it came with."""

import hashlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import ModelError
from phonodex.phonetic_pass.models.moonshine import files

HEAD = "head.onnx"
SHIPPED_HEAD = Path(__file__).parent / "data" / HEAD
UPDATE = "update."  # then a matrix's name, and ".down" or ".up". No node uses these, so onnxruntime drops them.
DECODER = "decoder."  # starts the name of one of the decoder's matrices

Updates = dict[str, tuple[NDArray[np.float32], NDArray[np.float32]]]  # each pair's product is added to its matrix


def find_head(folder: Path | None) -> Path:
    if folder is not None and not any((folder / name).is_file() for name in (HEAD, files.ENCODER)):
        raise ModelError(f"{folder} is not a model folder: it holds neither {HEAD} nor {files.ENCODER}")
    return folder / HEAD if folder is not None and (folder / HEAD).is_file() else SHIPPED_HEAD


def fingerprint(head: Path | None) -> str:
    """Names what is cached for this head."""
    return "plain" if head is None else hashlib.sha256(head.read_bytes()).hexdigest()[:8]


def read_updates(head: Path | None) -> Updates:
    import onnx

    tensors = onnx.load(head, format="protobuf").graph.initializer if head else ()
    stored = {one.name.removeprefix(UPDATE): one for one in tensors if one.name.startswith(UPDATE)}
    arrays = {name: onnx.numpy_helper.to_array(one).astype(np.float32) for name, one in stored.items()}
    names = [name.removesuffix(".up") for name in arrays if name.endswith(".up")]
    return {name: (arrays[f"{name}.down"], arrays[f"{name}.up"]) for name in names}


def encoder_weights(folder: Path | None, head: Path | None) -> files.Weights:
    """Moonshine's encoder with the head's updates added in, so that they cost nothing at run time."""
    weights = files.read_weights(files.find(files.ENCODER, folder))
    for name in ("conv2", "conv3"):  # as matrices that multiply a window of frames
        kernel = weights[f"{name}.weight"]
        weights[name] = kernel._replace(values=kernel.values.transpose(2, 1, 0).reshape(-1, len(kernel.values)))
    return _updated(weights, {name: pair for name, pair in read_updates(head).items() if not name.startswith(DECODER)})


def decoder_weights(folder: Path | None, head: Path | None) -> files.Weights:
    return _updated(files.read_weights(files.find(files.DECODER, folder)), of_decoder(read_updates(head)))


def of_decoder(updates: Updates) -> Updates:
    return {name.removeprefix(DECODER): pair for name, pair in updates.items() if name.startswith(DECODER)}


def _updated(weights: files.Weights, updates: Updates) -> files.Weights:
    return weights | {name: weights[name].floats() + down @ up for name, (down, up) in updates.items()}
