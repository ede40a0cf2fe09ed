"""Loading every model and kernel before the first call, so that no caller waits for one.

`python -m phonodex.server.warm` fills the caches ahead of a first start, as when an image is built.
"""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from phonodex import search
from phonodex.index.build import Observer, build
from phonodex.index.catalogue import Catalogue
from phonodex.lexicon.entry import Entry
from phonodex.local import query_ways
from phonodex.options import Options
from phonodex.phonetic_pass.audio import RATE, prepare

_TEXT = "Phonodex 1"  # a word of the dictionary's, and one that has to be guessed


def warm_up(models: search.Models, served: Iterable[Catalogue]) -> None:
    noise = np.random.default_rng(0).normal(0, 0.05, RATE).astype(np.float32)
    prepare(noise)
    models.phones.hear(noise)
    _ = models.verifier
    ways = query_ways(_TEXT, None)
    # A catalogue of its own, because the served ones may be empty or read-only, or too large to search exhaustively.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        build([], Path(scratch), Observer())
        sample = Catalogue(Path(scratch))
        sample.upsert([Entry(_TEXT, fields={"a": "b"}), Entry("sample")])
        for options in (Options(), Options(where={"a": "b"}, extra=[Entry("extra")]), Options(exhaustive=True)):
            search.query(sample, _TEXT, ways, options, search.Clock())
        sample.close()
    for catalogue in served:
        search.query(catalogue, _TEXT, ways, Options(), search.Clock())


if __name__ == "__main__":
    warm_up(search.shared_models(None), [])
