"""This module chooses the model: the one that is named, a folder's, the default, or the default's stand-in."""

import os
import shutil
import sys
from pathlib import Path

from phonodex.errors import ModelError
from phonodex.languages.phonology import language_name, phonology_of
from phonodex.native.cache import cache_folder, cached, discard, in_cache, intact_copy
from phonodex.phonetic_pass.models.family import Family
from phonodex.phonetic_pass.models.head_file import FAMILY, HEAD, LANGUAGE
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.models.moonshine.family import MOONSHINE
from phonodex.phonetic_pass.models.whisper.family import WHISPER
from phonodex.phonetic_pass.models.whisper.languages import whisper_in
from phonodex.phonetic_pass.runtime import open_session

DEFAULT, STAND_IN = MOONSHINE, WHISPER
FAMILIES = {family.name: family for family in (DEFAULT, STAND_IN)}
_STANDING_IN = "stand-in"  # a file of the cache, which says why
_WAY_OUT = "On a machine with a network, run `phonodex model {} --into DIR`, and give that folder as --model."


def wanted(given: Path | None) -> Path | None:
    """Return the wanted name or folder, checked without loading anything.

    A folder that has a model's name is a folder.
    """
    if given is None and (named := os.environ.get("PHONODEX_MODEL")):
        given = Path(named)
    if given is None:
        return None
    if (given / HEAD).is_file() or _family_in(given):
        return given.resolve()
    if str(given) not in FAMILIES:
        files = " or ".join(next(iter(family.source.hashes)) for family in FAMILIES.values())
        names = " and ".join(FAMILIES)
        raise ModelError(f"{given} is not a model folder: it holds no {HEAD}, {files}. The models' names are {names}.")
    return given


def choose(given: Path | None = None, language: str = "en") -> Model:
    """Return a model that hears the language, having downloaded its files if need be."""
    if (given := wanted(given)) is None and language == "en":
        return _default()
    head, hears, folder = None, language, None
    if given is None or str(given) in FAMILIES:
        family = FAMILIES.get(str(given), WHISPER)
    elif (given / HEAD).is_file():
        head, folder = given / HEAD, given
        family, hears = _described(head)
    else:
        family, folder = _family_in(given) or DEFAULT, given
    if hears != language or (language != "en" and family is not WHISPER):
        able = " or ".join(FAMILIES) if language == "en" else WHISPER.name
        raise ModelError(f"the model {given} cannot hear {language_name(language)}. Name none, or use {able}.")
    if language != "en":
        family = whisper_in(phonology_of(language))
    return _ready(Model(family, head or family.head, folder, language))


def stands_in() -> str:
    """Return why the default model could not be had when it was last wanted, or "" if it could."""
    note = intact_copy(_STANDING_IN)
    return note.read_text("utf-8") if note else ""


def fetch(family: Family, folder: Path | None = None) -> Path:
    """Download a family's files if need be, and return the folder that has them."""
    try:
        files = family.source.fetch()
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            for name, file in files.items():
                shutil.copyfile(file, folder / f"{name}.part").replace(folder / name)
        if family is DEFAULT:
            discard(cache_folder() / _STANDING_IN)
    except OSError as error:
        raise ModelError(f"cannot write {error.filename or folder}: {error.strerror}") from None
    return folder or next(iter(files.values())).parent


def _family_in(folder: Path) -> Family | None:
    return next((one for one in FAMILIES.values() if (folder / next(iter(one.source.hashes))).is_file()), None)


def _described(head: Path) -> tuple[Family, str]:
    """Return the family and the language that a head was trained for."""
    metadata = open_session(head).get_modelmeta().custom_metadata_map
    name = metadata.get(FAMILY, MOONSHINE.name)
    if name not in FAMILIES:
        raise ModelError(f"{head} is a head for {name}, which this release does not know. Upgrade Phonodex.")
    return FAMILIES[name], metadata.get(LANGUAGE, "en")


def _ready(model: Model) -> Model:
    try:
        return _fetched(model)
    except ModelError as error:
        advice = "" if str(error).endswith(".") else f". {_WAY_OUT.format(model.family.name)}"
        raise ModelError(f"{error}{advice}") from None


def _fetched(model: Model) -> Model:
    if not _is_converted(model):
        for name in model.family.source.hashes:
            model.file(name)
    return model


def _is_converted(model: Model) -> bool:
    """Return whether the model's graphs have been made, and its files are still there.

    The files were whole then, and need not be read at every start. The verifier may still need them.
    """
    return any(in_cache(model.graph_name("encoder"))) and model.family.source.seems_at_hand(model.folder)


def _default() -> Model:
    default, stand_in = Model(DEFAULT, DEFAULT.head), Model(STAND_IN, STAND_IN.head)
    if _is_converted(default):
        return default
    if stands_in():
        return default if DEFAULT.source.at_hand() else _ready(stand_in)
    try:
        return _fetched(default)
    except ModelError as error:
        cause = str(error).rstrip(".")
    try:
        _fetched(stand_in)
    except ModelError as error:
        raise ModelError(f"no model can be had: {cause}; and {error}. {_WAY_OUT.format(DEFAULT.name)}") from None

    def say(note: Path) -> None:
        note.write_text(cause, "utf-8")
        print(f"Using {STAND_IN.name} until `phonodex model {DEFAULT.name}` succeeds: {cause}.", file=sys.stderr)

    cached(_STANDING_IN, say)
    return stand_in
