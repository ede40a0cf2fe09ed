"""Reading a grammar's files from disk, and compiling their texts."""

import gc
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from phonodex.errors import UsageError
from phonodex.features.grammars.syntax.automaton import Automaton, compile_templates
from phonodex.features.grammars.syntax.expressions import Budget, Place, Templates
from phonodex.features.grammars.syntax.jsgf import imported_grammars, is_jsgf, read_jsgf
from phonodex.formats.options import is_encoding
from phonodex.formats.text_files import read_text
from phonodex.languages.phonology import offered_codes

MAX_CHARACTERS = 2_000_000
MAX_FILES = 1000
_JSGF_SUFFIXES = (".gram", ".jsgf", ".jgram")
_JSGF_LOCALE = re.compile(r"\ufeff?\s*#JSGF[ \t]+\S+(?:[ \t]+[\w-]+)?[ \t]+([A-Za-z]{2})(?:[-_]\w+)?[ \t]*;")
_SUFFIXES = (".yaml", ".yml", *_JSGF_SUFFIXES)
_TOO_LARGE = f"a grammar may have {MAX_CHARACTERS} characters in {MAX_FILES} files. Keep long lists in a catalogue."


@contextmanager
def _uncollected() -> Iterator[None]:
    """Compiling makes many small objects that all live on, and looking for garbage among them doubles its time."""
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()


@lru_cache(maxsize=8)
@_uncollected()
def compile_files(files: tuple[tuple[str, str], ...]) -> Automaton:
    """From names and texts. This never reads the disk, so it is safe for what a server is sent."""
    if not files:
        raise UsageError("a grammar needs at least one file")
    if len(files) > MAX_FILES or sum(len(name) + len(text) for name, text in files) > MAX_CHARACTERS:
        raise UsageError(_TOO_LARGE)
    read, budget = Templates([], [], [], set()), Budget()
    for name, text in files:
        if (locale := _JSGF_LOCALE.match(text)) and locale[1].lower() in offered_codes():
            read = read.in_language(locale[1], Place(name, 1))
    if yaml := [file for file in files if not is_jsgf(file[1])]:
        from phonodex.features.grammars.syntax.home_assistant import read_home_assistant

        read = read_home_assistant(yaml, read, budget)
    read_jsgf([file for file in files if is_jsgf(file[1])], read, budget)
    if not read.templates:
        raise Place(files[0][0], 1).error('there is no sentence. YAML needs "intents", and JSGF a public rule.')
    return compile_templates(read, budget)


def read_files(paths: Sequence[Path]) -> dict[str, str]:
    waiting = [file for path in paths for file in _files_of(path)]
    texts: dict[str, str] = {}
    seen: set[tuple[int, int] | Path] = set()
    characters = 0
    for path in waiting:
        text, identity = _read(path)
        if identity in seen:
            continue
        seen.add(identity)
        texts[str(path)] = text
        if len(texts) > MAX_FILES or (characters := characters + len(text)) > MAX_CHARACTERS:
            raise UsageError(f"{path}: {_TOO_LARGE}")
        for grammar in imported_grammars(str(path), text) if is_jsgf(text) else ():
            waiting += _beside(path, grammar)[:1]
    return texts


def _files_of(path: Path) -> list[Path]:
    if re.match(r"(?:https?|ftp|file):/", path.as_posix()):
        raise UsageError("a grammar is not read from a URL. Download it, and give its path.")
    if not path.is_dir():
        return [path]
    if found := sorted(file for file in path.rglob("[!.]*") if file.suffix.lower() in _SUFFIXES):
        return found
    raise UsageError(f"the folder {path} holds no grammar: no file ends in {', '.join(_SUFFIXES)}")


def _beside(path: Path, grammar: str) -> list[Path]:
    """The files that may hold com.acme.numbers: com/acme/numbers, that whole name, or numbers."""
    if not re.fullmatch(r"[\w$-]+(?:\.[\w$-]+)*", grammar) or len(grammar) > 200:
        return []
    stems = (grammar.replace(".", "/"), grammar, grammar.rpartition(".")[2])
    return [file for stem in stems for suffix in _JSGF_SUFFIXES if (file := path.parent / f"{stem}{suffix}").is_file()]


def _read(path: Path) -> tuple[str, tuple[int, int] | Path]:
    """Its text, and what tells that another path leads to the same file."""
    try:
        status, declared = path.stat(), None
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                declared = re.match(rb"#JSGF\s+\S+[ \t]+([\w-]+)", file.read(200))
    except OSError as error:
        raise UsageError(f"cannot read the grammar {path}: {error.strerror}") from None
    # What is declared may be a Java name for an encoding, or a locale.
    encoding = declared[1].decode() if declared and is_encoding(declared[1].decode()) else None
    text = read_text(path, "Save the grammar as UTF-8.", MAX_CHARACTERS, encoding=encoding)
    return text, (status.st_dev, status.st_ino) if status.st_ino else path.resolve()
