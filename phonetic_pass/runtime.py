"""This is the one door to onnxruntime, which reports to its maker unless it is told not to."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from phonodex.errors import ModelError

# The suffix of a file that holds large weights, then an ONNX graph that points to them, then that graph's size.
# The weights are mapped and not parsed, which halves the time to load.
MAPPED, _SIZE_BYTES = ".graph", 4
_thread = threading.local()
_one_clip = threading.Event()


def switch_telemetry_off() -> None:
    """Stop onnxruntime's telemetry.

    It reads the variable once, as it starts. After that, only its further events can be stopped.
    """
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    if stop := getattr(sys.modules.get("onnxruntime"), "disable_telemetry_events", None):
        stop()


def library() -> Any:
    switch_telemetry_off()
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # Windows' own tracing ignores the variable
    return onnxruntime


@contextlib.contextmanager
def for_one_clip() -> Iterator[None]:
    """Make the sessions that any thread opens meanwhile skip prepacking, which pays only over several clips."""
    _one_clip.set()
    try:
        yield
    finally:
        _one_clip.clear()


class Stopped(Exception):
    """A model was stopped part-way, by `Runs.stop`."""


class Runs:
    """These are the options with which one thread runs its models."""

    def __init__(self) -> None:
        self.usual, self.shrinking = library().RunOptions(), library().RunOptions()
        self.usual.log_severity_level = self.shrinking.log_severity_level = 4
        self.shrinking.add_run_config_entry("memory.enable_memory_arena_shrinkage", "cpu:0")

    def stop(self) -> None:
        self.usual.terminate = self.shrinking.terminate = True


@contextlib.contextmanager
def stoppable() -> Iterator[Runs]:
    """Yield an object whose `stop`, called from any thread, makes the models that this thread runs raise `Stopped`."""
    _thread.runs = Runs()
    try:
        yield _thread.runs
    finally:
        del _thread.runs


def open_session(path: Path, usual_bytes: int = 0) -> Any:
    """Open a session that runs on the calling thread, since cores are shared out among requests and not within one.

    It keeps its working memory after inputs of up to `usual_bytes`, since taking fresh pages for each call is slow.
    """
    onnxruntime = library()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    options.enable_cpu_mem_arena = usual_bytes > 0
    options.enable_mem_pattern = False  # or it would keep a plan for each length that it has met
    options.add_session_config_entry("session.disable_prepacking", str(int(_one_clip.is_set())))
    try:
        graph = _mapped_graph(path, options) if path.suffix == MAPPED else str(path)
        session = onnxruntime.InferenceSession(graph, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors have no base of their own
        raise ModelError(f"{path} is not a usable model ({type(error).__name__}). Delete or replace it.") from None
    return _Session(session, usual_bytes)


def mapped_ending(model: Any) -> bytes:
    """Return the bytes that follow the weights in a MAPPED file."""
    graph: bytes = model.SerializeToString()
    return graph + len(graph).to_bytes(_SIZE_BYTES)


def _mapped_graph(path: Path, options: Any) -> bytes:
    options.add_session_config_entry("session.model_external_initializers_file_folder_path", str(path.resolve().parent))
    with path.open("rb") as file:
        file.seek(-_SIZE_BYTES, os.SEEK_END)
        size = int.from_bytes(file.read())
        file.seek(-_SIZE_BYTES - size, os.SEEK_END)
        return file.read(size)


class _Session:
    def __init__(self, session: Any, usual_bytes: int) -> None:
        self._session, self._usual_bytes, self._runs = session, usual_bytes, Runs()

    def run(self, outputs: list[str] | None, inputs: dict[str, Any]) -> Any:
        runs = getattr(_thread, "runs", self._runs)
        is_large = 0 < self._usual_bytes < sum(one.nbytes for one in inputs.values())
        options = runs.shrinking if is_large else runs.usual
        try:
            return self._session.run(outputs, inputs, options)
        except Exception:  # onnxruntime tells of a stop only in its message
            if options.terminate:
                raise Stopped from None
            raise

    def __getattr__(self, name: str) -> Any:
        return getattr(self._session, name)
