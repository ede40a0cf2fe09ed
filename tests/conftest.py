import os
from pathlib import Path

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def speech():
    """The folder of real test speech, which is not part of the repository."""
    folder = Path(__file__).parents[2] / "shared" / "speech" / "test"
    if not folder.is_dir():
        pytest.skip("the real speech of ../shared/speech is not on this machine")
    return folder


@pytest.fixture(scope="session")
def clips():
    """Synthetic recordings that ship with the project: `clips / "leeds.wav"`."""
    return Path(__file__).parents[1] / "examples" / "clips"
