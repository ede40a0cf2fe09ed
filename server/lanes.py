"""A lane is a pool of threads for work that blocks.

A call holds a thread only while it computes, never while it waits for its client.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


class Lane:
    """A lane counts its jobs, running or waiting. Callers decide what to do when there are too many."""

    def __init__(self, name: str, threads: int) -> None:
        self.threads = threads
        self.jobs = 0
        self._counting = threading.Lock()
        self._pool = ThreadPoolExecutor(threads, name)

    async def run(self, work: Callable[[], Outcome]) -> Outcome:
        """Run the work on one of the threads.

        If this is cancelled, a waiting job is dropped, and a running one counts until it has stopped.
        """
        held = [work]
        with self._counting:
            self.jobs += 1
        job = self._pool.submit(lambda: held.pop()())
        job.add_done_callback(self._done)
        try:
            return await asyncio.wrap_future(job)
        finally:
            if job.cancel():  # it stays in the pool's queue until its turn, but need not keep its audio
                held.clear()
            del job  # an error refers to this frame, and the job to the error

    def _done(self, job: Future[Any]) -> None:
        with self._counting:
            self.jobs -= 1

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
