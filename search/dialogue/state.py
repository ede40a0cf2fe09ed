"""The state of a dialogue: what has been heard so far, as a string that any replica can go on from."""

import base64
import math
import os
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import msgpack
import numpy as np

from phonodex.errors import UsageError
from phonodex.lexicon.phones import PHONES
from phonodex.phonetic_pass.scores import Scores
from phonodex.search.dialogue.factors import FACTORS
from phonodex.second_pass.emissions import FLOOR, emissions

MAX_STATE_CHARACTERS = 16_000
MOST_REPLIES = 24
MOST_ALTERNATIVES = 12  # of one reply
LONGEST_TEXT = 500  # characters
MOST_FRAMES = 300
_VERSION = "s1"
_MOST_BYTES = 1 << 20  # once it is decompressed
_STEPS = 2  # to a nat


class Alternative(NamedTuple):
    text: str
    cost: float = 0.0  # in nats, against the best


class Reply(NamedTuple):
    """What was heard in one turn."""

    field: str  # what was asked for, or ""
    alternatives: tuple[Alternative, ...]  # best first
    sound: bytes = b""  # for audio, the phone scores of the name's own part: no carriers, and no values
    is_spoken: bool = False

    @property
    def is_empty(self) -> bool:
        return not self.alternatives and not self.sound

    def name_scores(self) -> Scores | None:
        """Return the phone scores of the name's own part, with silences shortened, or None if none was heard."""
        if not self.sound:
            return None
        return np.frombuffer(self.sound, np.uint8).reshape(-1, len(PHONES)).astype(np.float32) / np.float32(-_STEPS)


class State(NamedTuple):
    call: str  # the same in every turn of one call
    replies: tuple[Reply, ...] = ()

    def then(self, reply: Reply) -> "State":
        return State(self.call, (*self.replies, reply)[-MOST_REPLIES:])


def typed_reply(field: str, texts: Sequence[str]) -> Reply:
    """Return the reply of a recogniser that gives its alternatives in order, but not their scores."""
    ranked = enumerate(texts[:MOST_ALTERNATIVES], 1)
    return Reply(field, tuple(Alternative(text, FACTORS.alternative * math.log2(rank)) for rank, text in ranked))


def spoken_name(state: State) -> Scores | None:
    """Return the phone scores of the name's own part in the latest reply that spoke it, for learning how it is said."""
    named = (
        one for one in reversed(state.replies) if one.is_spoken and one.sound and one.field.lower() in ("", "text")
    )
    return next((one.name_scores() for one in named), None)


def packed_sound(scores: Scores) -> bytes:
    frames = emissions(scores)[:MOST_FRAMES, : len(PHONES)]
    return np.rint(-_STEPS * np.maximum(frames, -FLOOR)).astype(np.uint8).tobytes()


def encode(state: State) -> str:
    """Return the state as a string. The oldest replies are forgotten if it would be too long."""
    while True:
        text = _VERSION + base64.urlsafe_b64encode(zlib.compress(msgpack.packb(state, use_single_float=True))).decode()
        if len(text) <= MAX_STATE_CHARACTERS:
            return text.rstrip("=")
        first, *rest = state.replies
        # One reply alone is too long only if it is noise, and then its best alternative is enough.
        state = State(state.call, tuple(rest) or (Reply(first.field, first.alternatives[:1], b"", first.is_spoken),))


def decode(text: str | None) -> State:
    """Return the state that a result gave, or that of a new call for None or "". Raise UsageError if it is damaged."""
    if not text:
        return State(os.urandom(8).hex())
    way_out = "Give the `state` of the last result as it was, or leave it out to start the call again."
    if len(text) > MAX_STATE_CHARACTERS:
        raise UsageError(f"the state has {len(text):,} characters; the limit is {MAX_STATE_CHARACTERS:,}. {way_out}")
    try:
        return _checked(text.strip())
    except (ValueError, TypeError, zlib.error, msgpack.UnpackException):
        raise UsageError(f"the state is damaged, or is not a state. {way_out}") from None


def _checked(text: str) -> State:
    body, stream = text.removeprefix(_VERSION), zlib.decompressobj()
    packed = stream.decompress(base64.b64decode(body + "=" * (-len(body) % 4), "-_", validate=True), _MOST_BYTES)
    if body == text or not stream.eof or stream.unused_data:
        raise ValueError
    call, stored = msgpack.unpackb(packed)
    replies = tuple(
        Reply(field, tuple(Alternative(words, float(cost)) for words, cost in alternatives), sound, bool(is_spoken))
        for field, alternatives, sound, is_spoken in stored
    )
    if not isinstance(call, str) or len(call) > 64 or len(replies) > MOST_REPLIES or not all(map(_is_sound, replies)):
        raise ValueError
    return State(call, replies)


def _is_sound(reply: Reply) -> bool:
    texts = [reply.field, *(one.text for one in reply.alternatives)]
    return (
        all(isinstance(text, str) and len(text) <= LONGEST_TEXT for text in texts)
        and len(reply.alternatives) <= MOST_ALTERNATIVES
        and all(0 <= one.cost < math.inf for one in reply.alternatives)
        and isinstance(reply.sound, bytes)
        and len(reply.sound) % len(PHONES) == 0
        and len(reply.sound) <= MOST_FRAMES * len(PHONES)
    )
