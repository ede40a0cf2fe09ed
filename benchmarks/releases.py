"""Runs requests in a process of this checkout, or of another release, so that the same code measures both."""

import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import is_catalogue
from phonodex.phonetic_pass.audio import Samples
from phonodex.training.corpus import sets


class Answer(NamedTuple):
    """A result, by its first match. `seconds` is CPU time, or for a stream the audio that had been taken."""

    status: str
    id: str
    text: str
    confidence: float
    texts: tuple[str, ...]
    """The texts of all its matches."""
    asked_ids: tuple[str, ...] | None
    """None if there is no `ask`."""
    seconds: float

    @classmethod
    def of(cls, result: dict[str, Any]) -> "Answer":
        first = next(iter(result["matches"]), {"id": "", "text": "", "confidence": 0.0})
        asked = tuple(result["ask"]["ids"]) if result.get("ask") else None
        texts = tuple(match["text"] for match in result["matches"])
        return cls(result["status"], first["id"], first["text"], first["confidence"], texts, asked, result["seconds"])


class Release:
    """A running worker. `python` is an interpreter that has another release installed, or None for this checkout."""

    def __init__(self, python: str | None = None) -> None:
        self.python, self.is_ours = python or sys.executable, python is None
        command = [self.python, "-P", Path(__file__).with_name("worker.py")]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def __enter__(self) -> "Release":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    def answer(self, catalogue: Path, request: str | Samples, **options: Any) -> Answer:
        return Answer.of(self._call("answer", str(self.folder(catalogue)), request, options))

    def stream(self, catalogue: Path, samples: Samples, **settings: Any) -> list[Answer]:
        return list(map(Answer.of, self._call("stream", str(self.folder(catalogue)), samples, settings)))

    def folder(self, catalogue: Path) -> Path:
        """Return this release's own build of one of our catalogues, since it may not read our format."""
        if self.is_ours:
            return catalogue
        folder = sets.WORK / "other-release" / catalogue.name
        if not is_catalogue(folder):
            folder.parent.mkdir(exist_ok=True)
            with tempfile.NamedTemporaryFile() as rows, Catalogue(catalogue).snapshot() as snapshot:
                for entry in (record.entry for record in snapshot.records()):
                    pickle.dump((entry.text, entry.id, entry.weight, entry.fields), rows)
                rows.flush()
                self._call("build", str(folder), rows.name, tuple(snapshot.search_fields))
        return folder

    def _call(self, *call: object) -> Any:
        pickle.dump(call, self._process.stdin)
        self._process.stdin.flush()
        try:
            return pickle.load(self._process.stdout)
        except EOFError:
            sys.exit(f"The worker of {self.python} has stopped. Its error is above.")
