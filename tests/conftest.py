import os
from pathlib import Path

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PHONODEX_MODEL", None)  # a test that wants another model names it
os.environ["HF_HUB_OFFLINE"] = "1"  # no test reaches the real hub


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


@pytest.fixture(scope="session")
def at_hand():
    """Gives the model of a name, if that takes no download."""
    from phonodex.phonetic_pass.models.choice import FAMILIES, choose

    def model(name):
        if not FAMILIES[name].source.at_hand():
            pytest.skip(f"{name} is not at hand: run `phonodex model {name}`")
        return choose(Path(name))

    return model
