"""Fitting the network that weighs the audio, on the tune sentences with their names listed and with them missing."""

import random
from collections.abc import Iterator

import numpy as np

from phonodex import Entry, Options
from phonodex.features.linking.listening import Acoustic
from phonodex.features.linking.model import Model, Network
from phonodex.features.linking.names import Names
from phonodex.features.linking.recordings import Listener, utterances_of
from phonodex.features.linking.weighing import acoustic_evidence, by_document, by_own_words
from phonodex.formats.transcripts.document import Document
from phonodex.phonetic_pass.audio import RATE
from phonodex.search.clock import Clock
from phonodex.search.long_audio import as_stream
from phonodex.search.vocabulary import Vocabulary
from phonodex.training.corpus import sets
from phonodex.training.corpus import transcripts as shared
from phonodex.training.corpus.heard import MODELS
from phonodex.training.factors.linking.labels import RIGHT, Labeller
from phonodex.training.factors.linking.networks import fitted_network

UNITS, DECAY, STEPS = 4, 3e-4, 2000
_FAST_SHARE = 0.3  # of the weight, for the same rows without the verifier


def heard_rows(model: Model) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the rows and labels of each sentence under each of two lists, or of its own transcript."""
    audio, rng = {clip.name: clip.samples for clip in sets.clips("mentions", "tune")}, random.Random(0)
    listed, others = shared.listed("mentions-tune", shared.mentioned("tune")), shared.among_others([], 3000)
    unlisted = shared.listed("earnings", shared.earnings_names())
    for number, sentence in enumerate(shared.mentions("tune")):
        cuts = list(utterances_of(as_stream(audio[sentence.name], RATE)))
        short = Options(extra=[Entry(name) for name in dict.fromkeys([*sentence.names, *rng.sample(others, 50)])])
        second = [(unlisted, Options()), (shared.no_names(), short), (shared.earnings_among_all(), Options())][
            number % 3
        ]
        for is_first, (catalogue, options) in zip((True, False), ((listed, Options()), second), strict=True):
            with catalogue.snapshot() as snapshot:
                listener = Listener(MODELS, Names(Vocabulary(snapshot, options), options), model, Clock())
                if is_first or number % 2:
                    text, (candidates, length) = (
                        sentence.heard,
                        by_own_words(sentence.heard, listener.names, model, Clock().check_cancelled),
                    )
                    candidates = listener.beside(Document(text), candidates, cuts)
                else:
                    (text, candidates), length = listener.alone(cuts), len(listener.timed)
                by_document(candidates, text, length, model)
                if heard := [one for one in candidates if one.acoustic]:
                    features = np.array([one.features for one in heard], np.float32)
                    labels = Labeller(sentence._replace(heard=text)).labels(heard, features, listener.names)
                    yield acoustic_evidence(heard), labels >= RIGHT


def fitted_acoustic(every: list[tuple[np.ndarray, np.ndarray]]) -> Network:
    rows, rights = (np.concatenate(column) for column in zip(*every, strict=True))
    fast = rows.copy()
    fast[:, [1 + Acoustic._fields.index(name) for name in ("verifier_gain", "has_verifier")]] = 0
    weights = np.repeat([1, _FAST_SHARE], len(rows)).astype(np.float32)
    return fitted_network(np.vstack([rows, fast]), np.tile(rights, 2), weights, UNITS, DECAY, STEPS)
