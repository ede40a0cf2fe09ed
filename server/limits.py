"""What a server refuses. The constants are part of the contract; an operator sets the rest."""

from dataclasses import dataclass

from phonodex.errors import UsageError

MAX_MESSAGE_BYTES = 16 << 20
MAX_WRITE_ENTRIES = 100_000  # of one Upsert or Delete
MAX_UPSERT_BYTES = 32 << 20
MAX_PAGE_ENTRIES = 1000
PAGE_BYTES = 1 << 20  # a page ends once it has so many, which keeps it under the 4 MiB that clients take by default
MAX_WRITES = 32  # under way or waiting
MAX_UPKEEP_JOBS = 4  # the page's loads, exports and audits, under way or waiting
MAX_UPLOAD_BYTES = 1 << 30  # of a file that the page loads
MAX_OTHER_CALLS = 256  # look-ups at a time, and searches whose requests are still on their way
QUEUE_PER_WORKER = 8

# What can be held without a token.
MAX_CONNECTIONS = 1000  # to the gRPC port, and one more for each stream that is allowed
MAX_HTTP_CONNECTIONS = 256  # to each HTTP or Wyoming port, and one more for each open stream
MAX_TOKENLESS_CALLS = 512  # of each method of health and reflection
MAX_TOKENLESS_CALLS_A_HOST = 128
MAX_TOKENLESS_READS = 8  # of their messages, at a time
MAX_TOKENLESS_BYTES = 4096  # of one of those


@dataclass(frozen=True, kw_only=True)
class Limits:
    workers: int | None = None
    """Searches at a time. None: one for each core."""
    queue: int | None = None
    """Searches that may wait for a worker. None: QUEUE_PER_WORKER for each."""
    max_streams: int = 100
    max_audio_s: float = 60
    idle_timeout_s: float = 30
    drain_timeout_s: float = 20


def check_write(entries: int, size_bytes: int) -> None:
    if entries > MAX_WRITE_ENTRIES or size_bytes > MAX_UPSERT_BYTES:
        raise UsageError(
            f"one write to a server takes at most {MAX_WRITE_ENTRIES:,} entries and {MAX_UPSERT_BYTES >> 20} MiB. "
            "Nothing was changed; split it, or use `phonodex index`."
        )
