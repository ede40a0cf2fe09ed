"""A head's file holds its graph, and may hold low-rank updates to the encoder and decoder that it came with."""

import hashlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.runtime import mapped_ending

HEAD = "head.onnx"
FAMILY = "family"  # in the metadata. A head that names none is Moonshine's.
LANGUAGE = "language"  # there too. A head that names none hears English.
UPDATE = "update."  # then a matrix's name, and ".down" or ".up". No node uses these, so onnxruntime drops them.
DECODER = "decoder."  # starts the name of one of the decoder's matrices

Updates = dict[str, tuple[NDArray[np.float32], NDArray[np.float32]]]  # each pair's product is added to its matrix


def fingerprint(head: Path | None) -> str:
    """Return a short hash of a head, which names what is cached for it."""
    if head is None:
        return "plain"
    with head.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:8]


def read_updates(head: Path | None) -> Updates:
    from phonodex.phonetic_pass.onnx_schema import array_of, read_model

    tensors = read_model(head).graph.initializer if head else ()
    stored = {one.name.removeprefix(UPDATE): one for one in tensors if one.name.startswith(UPDATE)}
    arrays = {name: array_of(one).astype(np.float32) for name, one in stored.items()}
    names = [name.removesuffix(".up") for name in arrays if name.endswith(".up")]
    return {name: (arrays[f"{name}.down"], arrays[f"{name}.up"]) for name in names}


def write_alone(path: Path, head: Path) -> None:
    """Write a head's graph without the updates, which are three quarters of the file."""
    from phonodex.phonetic_pass.onnx_schema import read_model

    model = read_model(head)
    tensors = model.graph.initializer
    for place in reversed([place for place, one in enumerate(tensors) if one.name.startswith(UPDATE)]):
        del tensors[place]
    path.write_bytes(mapped_ending(model))


def of_encoder(updates: Updates) -> Updates:
    return {name: pair for name, pair in updates.items() if not name.startswith(DECODER)}


def of_decoder(updates: Updates) -> Updates:
    return {name.removeprefix(DECODER): pair for name, pair in updates.items() if name.startswith(DECODER)}
