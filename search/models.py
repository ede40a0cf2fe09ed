"""The models that requests share."""

import threading
from functools import cache
from pathlib import Path

from phonodex.phonetic_pass.models.moonshine.head_file import find_head
from phonodex.phonetic_pass.models.moonshine.phone_model import PhoneModel
from phonodex.second_pass.verifier.verdicts import Verifier


class Models:
    """Each is loaded when first needed, and then shared by all threads and catalogues."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._loading = threading.Lock()
        self._phones: PhoneModel | None = None
        self._verifier: Verifier | None = None

    @property
    def phones(self) -> PhoneModel:
        with self._loading:
            self._phones = self._phones or PhoneModel(self._folder)
            return self._phones

    @property
    def verifier(self) -> Verifier:
        with self._loading:
            self._verifier = self._verifier or Verifier(self._folder)
            return self._verifier


def shared_models(folder: Path | None) -> Models:
    head = find_head(folder)
    return _models(folder and folder.resolve(), head.stat().st_mtime_ns)


@cache
def _models(folder: Path | None, head_written_ns: int) -> Models:
    return Models(folder)
