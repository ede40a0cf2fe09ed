"""The one door to onnxruntime, which reports to its maker unless it is told not to."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from phonodex.errors import ModelError

_thread = threading.local()


def switch_telemetry_off() -> None:
    """onnxruntime reads the variable once, as it starts. After that, only its further events can be stopped."""
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    if stop := getattr(sys.modules.get("onnxruntime"), "disable_telemetry_events", None):
        stop()


def library() -> Any:
    switch_telemetry_off()
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # Windows' own tracing ignores the variable
    return onnxruntime


@contextlib.contextmanager
def stoppable() -> Iterator[Any]:
    """Set `terminate` on what this gives, from any thread, and the models that this thread runs raise an error."""
    _thread.options = library().RunOptions()
    _thread.options.log_severity_level = 4
    try:
        yield _thread.options
    finally:
        del _thread.options


def open_session(path: Path) -> Any:
    """A session that runs on the calling thread: cores are shared out among requests, not within one."""
    onnxruntime = library()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    # With these on, a session keeps the memory of its longest clip, and a plan for each length that it has met.
    options.enable_cpu_mem_arena = options.enable_mem_pattern = False
    try:
        return _Session(onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"]))
    except Exception as error:  # onnxruntime's errors have no base of their own
        raise ModelError(f"{path} is not a usable model ({type(error).__name__}). Delete or replace it.") from None


class _Session:
    def __init__(self, session: Any) -> None:
        self._session = session

    def run(self, outputs: list[str] | None, inputs: dict[str, Any]) -> Any:
        return self._session.run(outputs, inputs, getattr(_thread, "options", None))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._session, name)
