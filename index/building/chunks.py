"""The share of a build that one worker does: from a few thousand entries to their records, rows and field sets."""

import hashlib
import io
import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

import msgpack
import numpy as np
from numpy.typing import NDArray

from phonodex import languages, lexicon
from phonodex.errors import EntryError
from phonodex.index.building.words import ChunkWords, chunk_words
from phonodex.index.store.blocks import Rows, rows_by_length
from phonodex.index.store.folder import FORMAT
from phonodex.index.store.records import Record, entry_from_list, pack_record
from phonodex.index.store.sets import field_set
from phonodex.index.store.settings import Settings
from phonodex.lexicon.pronounce import pronounce

MEMBER = np.dtype([("set", "V16"), ("number", ">u4")])


class Chunk(NamedTuple):
    """A chunk is the compiled form of some entries, which are numbered from 0 within it."""

    records: list[bytes | str]  # or, for an entry that cannot be said, the reason
    rows: dict[int, Rows]
    members: NDArray[np.void]  # of field sets
    words: ChunkWords


def compile_chunk(packed_entries: bytes, settings: Settings) -> bytes:
    entries = [entry_from_list(stored) for stored in msgpack.Unpacker(io.BytesIO(packed_entries), max_buffer_size=0)]
    records: list[bytes | str] = []
    said = []
    for number, (entry, spoken) in enumerate(zip(entries, pronounce(entries, settings.language), strict=True)):
        if isinstance(spoken, EntryError):
            records.append(str(spoken))
        else:
            records.append(pack_record(entry, spoken))
            said.append((number, Record(entry, spoken)))
    rows = [[length, *(column.tobytes() for column in rows)] for length, rows in rows_by_length(said).items()]
    members = [field_set(*field) + number.to_bytes(4) for number, (entry, _) in said for field in entry.fields.items()]
    return msgpack.packb([records, rows, b"".join(members), chunk_words(said, settings)])


def read_chunk(compiled: bytes) -> Chunk:
    records, packed_rows, members, words = msgpack.unpackb(compiled)
    rows = {
        length: Rows(
            np.frombuffer(phones, "u1").reshape(-1, length),
            np.frombuffer(owners, "u4"),
            np.frombuffer(weights, "i2"),
            np.frombuffer(costs, "u1"),
        )
        for length, phones, owners, weights, costs in packed_rows
    }
    return Chunk(records, rows, np.frombuffer(members, MEMBER), ChunkWords(*words))


class Finished:
    """This keeps compiled chunks on disk, named by their input, so a killed build skips them when it is run again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(exist_ok=True)

    def path(self, packed_entries: bytes) -> Path:
        return self._folder / hashlib.blake2b(packed_entries, key=_pronouncer_version(), digest_size=16).hexdigest()

    def keep(self, path: Path, compiled: bytes) -> None:
        if not path.exists():
            with path.with_suffix(".part").open("wb") as file:
                file.write(compiled)
                file.flush()
                os.fsync(file.fileno())
            path.with_suffix(".part").replace(path)


@cache
def _pronouncer_version() -> bytes:
    digest = hashlib.blake2b(bytes([FORMAT]))
    for path in sorted(path for package in (languages, lexicon) for path in Path(package.__path__[0]).rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.read_bytes())
    return digest.digest()
