"""A server loads every model and kernel before the first call, so that no caller waits for one.

`python -m phonodex.server.warm [MODEL]` fills the caches ahead of a first start, as when an image is built.
"""

import asyncio
import contextlib
import sys
import tempfile
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path

from phonodex import transcribing
from phonodex.errors import ModelError
from phonodex.features.enrolment import learning
from phonodex.features.enrolment.options import EnrolmentOptions
from phonodex.features.grammars import understanding
from phonodex.features.grammars.grammar import Grammar
from phonodex.features.linking import linking
from phonodex.features.spelling import listening
from phonodex.features.spelling.options import SpellOptions
from phonodex.features.transcription.options import TranscribeOptions
from phonodex.formats.rules import Rules
from phonodex.index.building.build import Observer, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.entry import Entry
from phonodex.local import query_ways
from phonodex.native.cache import cache_folder
from phonodex.phonetic_pass.audio import Samples, read_audio
from phonodex.phonetic_pass.models.choice import wanted
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.dialogue import turns
from phonodex.search.models import Models, shared_models
from phonodex.search.options import Options

_TEXT = "Phonodex 1"  # a word of the dictionary's, and one that has to be guessed
# "K, O", by flite. It has to be speech, since a flow stops at the first pass if it hears none.
_SPEECH = Path(__file__).parent / "data" / "letters.opus"
_GRAMMAR = "{language: en, intents: {a: {data: [{sentences: ['k {b}']}]}}, lists: {b: {catalogue: true}}}"
_tried: set[Models] = set()


def warm_up(models: Models, served: Iterable[Catalogue], check_cancelled: Callable[[], None] = lambda: None) -> None:
    if models not in _tried:
        _try_everything(models, Clock(check_cancelled))
        _tried.add(models)
    for catalogue in served:
        if (own := models.in_language(catalogue.language)) not in _tried:
            with contextlib.suppress(ModelError):  # its requests will say so, and the other catalogues are still served
                _ = own.phones, own.verifier
                _tried.add(own)
        main_path.query(catalogue, _TEXT, query_ways(_TEXT, None), Options(), Clock(check_cancelled))


def _try_everything(models: Models, clock: Clock) -> None:
    _ = models.verifier
    ways = query_ways(_TEXT, None)
    # A catalogue of its own, because the served ones may be empty or read-only, or too large to search exhaustively.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        build([], Path(scratch), Observer())
        sample = Catalogue(Path(scratch))
        sample.upsert([Entry(_TEXT, fields={"a": "b"}), Entry("Ko"), Entry("O")])
        for options in (Options(), Options(where={"a": "b"}, extra=[Entry("extra")]), Options(exhaustive=True)):
            main_path.query(sample, _TEXT, ways, options, clock)
        speech = read_audio(_SPEECH)
        sentence = "call a quite different Mike for me"  # the tables of names and carriers, and their kernels
        main_path.query(sample, sentence, query_ways(sentence, None), Options(extra=[Entry("Mark Four")]), clock)
        main_path.recognize(models, sample, speech, Options(rules=Rules.load("non-rhotic")), clock)
        transcribing.transcribe(models, sample, speech, TranscribeOptions(), clock)
        understanding.understand(models, sample, speech, Grammar(_GRAMMAR), Options(), clock)
        linking.link(models, sample, sentence, None, Options(), clock)
        listening.spell(models, sample, speech, speech, Options(), SpellOptions(), clock)
        learning.learn(models, sample, [speech], None, _TEXT, EnrolmentOptions(), clock)
        sample.close()
        _try_a_dialogue(models, Path(scratch, "callers"), speech, clock)


def _try_a_dialogue(models: Models, folder: Path, speech: Samples, clock: Clock) -> None:
    build([], folder, Observer(), search_fields=["born:date", "code:code"])
    with contextlib.closing(Catalogue(folder)) as callers:
        callers.upsert([Entry("Ko", fields={"born": "2001-02-03", "code": "KO1"})])
        for field in ("text", "born", "code"):
            turns.recognize(models, callers, speech, Options(field=field), clock)
        turns.query(callers, ["Ko, K O 1"], Options(require=2), clock)


async def fill_caches(model: Path | None) -> None:
    """Fill the cache once, in another process, since converting models and compiling kernels leave memory behind.

    If that process fails, `warm_up` meets the same fault and reports it.
    """
    if _marker(model).exists():
        return
    command = [sys.executable, "-P", "-m", __name__, *([] if model is None else [str(model)])]
    nothing = asyncio.subprocess.DEVNULL
    process = await asyncio.create_subprocess_exec(*command, stdin=nothing, stdout=nothing, stderr=nothing)
    try:
        await process.wait()
    finally:
        if process.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            await process.wait()


def _marker(model: Path | None) -> Path:
    return cache_folder() / f"warmed-{version('phonodex')}-{(wanted(model) or Path('default')).name}"


if __name__ == "__main__":
    given = Path(sys.argv[1]) if sys.argv[1:] else None
    warm_up(shared_models(given), [])
    _marker(given).touch()
