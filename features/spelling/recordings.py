"""The two recordings of a spelling, read the same way by a local recogniser, a client and a server."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from phonodex.errors import AudioError

Read = TypeVar("Read")


def read_spelt(
    letters: Any, said: Any, rate: int | None, read: Callable[[Any, int | None], Read]
) -> tuple[Read, Read | None]:
    """`rate` is for whichever of them is an array."""
    letters_bare, said_bare = (isinstance(audio, np.ndarray | list) for audio in (letters, said))
    first = read(letters, None if said_bare and not letters_bare else rate)
    try:
        return first, None if said is None else read(said, rate if said_bare else None)
    except AudioError as error:
        raise AudioError(f"the said name: {error}") from None
