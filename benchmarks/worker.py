"""Answers pickled calls from standard input. It uses only the public API, so any release's interpreter can run it."""

import functools
import os
import pickle
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import phonodex

RATE = 16000
_PACKET = RATE // 50
_recognizer = functools.lru_cache(32)(phonodex.Recognizer)


def build(folder: str, rows_file: str, search_fields: tuple[str, ...]) -> None:
    def entries() -> Iterator[phonodex.Entry]:
        with Path(rows_file).open("rb") as rows:
            while rows.peek(1):
                text, id, weight, fields = pickle.load(rows)
                yield phonodex.Entry(text, id=id, weight=weight, fields=fields)

    phonodex.build_catalogue(entries(), folder, search_fields=search_fields)


def answer(folder: str, request: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Return the result for a text or for samples, with its CPU seconds."""
    recognizer, chosen = _recognizer(folder), phonodex.Options(**options)
    start = time.process_time()
    if isinstance(request, str):
        result = recognizer.query(request, chosen)
    else:
        result = recognizer.recognize(request, chosen, rate=RATE)
    seconds = time.process_time() - start
    return result.to_json() | {"seconds": seconds}


def stream(folder: str, samples: Any, settings: dict[str, Any]) -> list[dict[str, Any]]:
    """Return each final, with the seconds of the clip that had been taken. The line is quiet before and after it."""
    line = np.pad(samples, (RATE // 2, 3 * RATE // 2))
    line += np.random.default_rng(0).normal(0, 1e-4, len(line))
    data, taken = (line.clip(-1, 1) * 32767).astype("<i2"), 0

    def packets() -> Iterator[bytes]:
        nonlocal taken
        for taken in range(_PACKET, len(data), _PACKET):
            yield data[taken - _PACKET : taken].tobytes()

    chosen = phonodex.StreamOptions(encoding="pcm16", rate=RATE, **settings)
    finals = _recognizer(folder).stream(packets(), settings=chosen)
    return [one.to_json() | {"seconds": taken / RATE - 0.5} for one in finals]


if __name__ == "__main__":
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a release prints is taken for a reply
    while sys.stdin.buffer.peek(1):
        name, *arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(globals()[name](*arguments), replies)
        replies.flush()
