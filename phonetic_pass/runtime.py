"""The one door to onnxruntime, which reports to its maker unless it is told not to."""

import os
import sys
from pathlib import Path
from typing import Any

from phonodex.errors import ModelError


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


def open_session(path: Path) -> Any:
    """A session that runs on the calling thread: cores are shared out among requests, not within one."""
    onnxruntime = library()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    # With these on, a session keeps the memory of its longest clip, and a plan for each length that it has met.
    options.enable_cpu_mem_arena = options.enable_mem_pattern = False
    try:
        return onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors have no base of their own
        raise ModelError(f"{path} is not a usable model ({type(error).__name__}). Delete or replace it.") from None
