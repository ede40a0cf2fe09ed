"""The models that requests share."""

import threading
from functools import cache
from pathlib import Path

from phonodex.phonetic_pass.models.choice import choose, wanted
from phonodex.phonetic_pass.models.head_file import HEAD
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.models.phone_model import PhoneModel
from phonodex.second_pass.verifier.text_decoder import TextDecoder


class Models:
    """Each is loaded when first needed, and then shared by all threads and catalogues."""

    def __init__(self, given: Path | None, language: str = "en") -> None:
        self._given, self.language = given, language
        self._in_language = {language: self}
        self._loading = threading.RLock()
        self._chosen: Model | None = None
        self._phones: PhoneModel | None = None
        self._verifier: TextDecoder | None = None

    def in_language(self, code: str) -> "Models":
        """Return the models that hear a language, from the same name or folder."""
        return self._in_language.get(code) or self._in_language.setdefault(code, Models(self._given, code))

    @property
    def chosen(self) -> Model:
        with self._loading:
            self._chosen = self._chosen or choose(self._given, self.language)
            return self._chosen

    @property
    def phones(self) -> PhoneModel:
        with self._loading:
            self._phones = self._phones or PhoneModel(self.chosen)
            return self._phones

    @property
    def verifier(self) -> TextDecoder:
        with self._loading:
            self._verifier = self._verifier or TextDecoder(self.chosen)
            return self._verifier


def shared_models(given: Path | None) -> Models:
    """`given` is a model's name or folder."""
    given = wanted(given)
    return _models(given, (given / HEAD).stat().st_mtime_ns if given and (given / HEAD).is_file() else 0)


@cache
def _models(given: Path | None, head_written_ns: int) -> Models:
    return Models(given)
