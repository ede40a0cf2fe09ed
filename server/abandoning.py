"""Stopping a search that nobody waits for, when it is slow to reach its next `check_cancelled`.

It is interrupted as by Ctrl-C, which reaches into libraries too, such as a parser or a model. A search changes
nothing, so nothing is left half done. A write stops only at its own `check_cancelled`, and a kernel only at its end.
"""

import asyncio
import ctypes
import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Generic, TypeVar

from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass import runtime
from phonodex.server.status import stopping

Outcome = TypeVar("Outcome")

_GRACE_S = 0.1
_SHARED_MODULES = (
    *("importlib", "logging", "threading", "numba", "llvmlite", "filelock", "prometheus_client"),
    *("phonodex.server.served", "phonodex.index.store.lmdb_file"),
    *("phonodex.native.cache", "phonodex.native.machine_code"),
)
_TIDYING = frozenset({"__enter__", "__exit__", "__del__", "close"})


class _Interrupt(BaseException):
    pass


class Abandonable(Generic[Outcome]):
    def __init__(self, work: Callable[[], Outcome]) -> None:
        self._work = work
        self._running: tuple[int, FrameType, runtime.Runs] | None = None  # thread, frame under the work, models
        self._abandoned = False
        self._ending = threading.Lock()  # so that no interrupt lands in the thread's next job

    def __call__(self) -> Outcome:
        """On a worker."""
        try:
            try:
                with runtime.stoppable() as models:
                    self._running = threading.get_ident(), sys._getframe(), models
                    if not self._abandoned:
                        return self._work()
            finally:
                with self._ending:
                    self._running = None
        except BaseException:
            self._running = None
            if not self._abandoned:
                raise
        raise stopping()  # any other reason for abandoning it leaves nobody to hear this

    def abandon(self) -> None:
        """On the event loop."""
        self._abandoned = True
        if self._running:
            asyncio.get_running_loop().call_later(_GRACE_S, self._interrupt)

    def _interrupt(self) -> None:
        with self._ending:
            if not (running := self._running):
                return
            thread, base, models = running
            models.stop()
            if _may_interrupt(sys._current_frames().get(thread), base):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Interrupt))
        self.abandon()  # again, in case it could not be, or a callback swallowed it


def _may_interrupt(frame: FrameType | None, base: FrameType) -> bool:
    while frame and not _is_delicate(frame):
        if (frame := frame.f_back) is base:
            return True
    return False


def _is_delicate(frame: FrameType) -> bool:
    """Whether it changes what other threads share, tidies up, or takes a lock other than by `with`."""
    code, module = frame.f_code, frame.f_globals.get("__name__", "")
    writes = code.co_qualname.startswith(f"{Catalogue.__name__}.")
    return writes or module.startswith(_SHARED_MODULES) or code.co_name in _TIDYING or "acquire" in code.co_names
