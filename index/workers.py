"""Where bulk work runs: on this thread, on this machine's cores, or on a Dask cluster. The work is the same."""

import contextlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from typing import Any, NamedTuple, TypeVar

from phonodex.errors import PhonodexError, ServerError, UsageError

Tag = TypeVar("Tag")


class Workers(NamedTuple):
    submit: Callable[..., Any]  # a function and its arguments, to something with `result()`
    size: int


def finished(result: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(result)
    return future


THIS_THREAD = Workers(lambda function, *arguments: finished(function(*arguments)), 1)


def in_order(started: Iterable[tuple[Tag, Any]], workers: Workers) -> Iterator[tuple[Tag, Any]]:
    """Yield the results of lazily started jobs, with only enough under way to keep the workers busy."""
    running: deque[tuple[Tag, Any]] = deque()
    for job in started:
        running.append(job)
        if len(running) > 2 * workers.size:
            tag, future = running.popleft()
            yield tag, future.result()
    for tag, future in running:
        yield tag, future.result()


def cores() -> int:
    from loky import cpu_count

    return cpu_count()


@contextlib.contextmanager
def processes(count: int) -> Iterator[Workers]:
    # Unlike multiprocessing, loky neither forks an open LMDB file nor runs the caller's script again.
    # The time-out ends workers whose parent was killed.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, timeout=30, env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    try:
        yield Workers(pool.submit, count)
    except BrokenExecutor:
        raise PhonodexError("a worker process was killed (out of memory?). Run the job again to resume.") from None
    finally:
        pool.shutdown(kill_workers=True)


@contextlib.contextmanager
def cluster(scheduler: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise UsageError('--scheduler needs Dask. Install Phonodex with the extra "cluster".') from None
    from concurrent.futures import CancelledError

    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ServerError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
    with client:
        try:
            threads = sum(client.nthreads().values())
            yield Workers(lambda function, *arguments: client.submit(function, *arguments, pure=False), max(2, threads))
        except (KilledWorker, CancelledError) as error:
            cause = type(error).__name__
            raise ServerError(f"the cluster at {scheduler} lost the job ({cause}). Run it again.") from None
