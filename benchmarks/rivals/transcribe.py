"""The peer: Moonshine writes the words, and the nearest entry by sound and spelling is the answer."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from phonodex import Entry
from phonodex.errors import EntryError
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass import runtime
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.models.moonshine.family import DECODER, ENCODER, MOONSHINE, TOKENIZER, as_onnx, read_pieces
from phonodex.second_pass.verifier.tokens import END, START
from phonodex.training.corpus.sets import WORK

# Chosen by `python -m benchmarks.rivals.tune_peer`.
PREPARED = True  # cut to the speech and levelled, as for Phonodex
PADDING_S = 0.2  # on each side
SOUND_SHARE = 0.6  # of the likeness; the rest is the spelling's
WEIGHT_FACTOR = 0.015  # for each nat of log weight
_NEAREST = 200


class Transcriber:
    """Greedy decoding with Moonshine's own graphs: as they ship, or with their weights turned into floats once."""

    def __init__(self, folded: bool) -> None:
        paths = [MOONSHINE.source.find(name) for name in (ENCODER, DECODER)]
        self._encoder, self._decoder = (_session(_as_onnx(path) if folded else path) for path in paths)
        self._pieces = read_pieces(MOONSHINE.source.find(TOKENIZER).read_bytes())
        self._past = [one.name for one in self._decoder.get_inputs() if one.name.startswith("past_key_values")]

    def transcribe(self, samples: Samples) -> str:
        speech = prepare(samples) if PREPARED else None
        clip = np.pad(speech.samples if speech else samples, round(PADDING_S * RATE))
        clip += np.random.default_rng(0).standard_normal(len(clip), np.float32) * np.float32(1e-4)
        state = self._encoder.run(None, {"input_values": clip[None]})[0]
        past = dict.fromkeys(self._past, np.zeros((0, MOONSHINE.heads, 1, 52), np.float32))
        tokens = [START]
        while tokens[-1] != END and len(tokens) < 6 + 6.5 * len(samples) / RATE:
            step = {"input_ids": [tokens[-1:]], "encoder_hidden_states": state, "use_cache_branch": [len(tokens) > 1]}
            logits, *present = self._decoder.run(None, step | past)
            past |= {k: v for k, v in zip(self._past, present, strict=True) if len(tokens) == 1 or "decoder" in k}
            if len(tokens) == 1:
                logits[0, -1, END] = -np.inf  # there is speech, so an empty transcript is never the best guess
            tokens.append(int(logits[0, -1].argmax()))
        return "".join(self._pieces[token] for token in tokens if token > END).replace("▁", " ").strip()


def _session(path: Path) -> Any:
    onnxruntime = runtime.library()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    return onnxruntime.InferenceSession(str(path), options)


def _as_onnx(path: Path) -> Path:
    """onnxruntime folds the constants of an ONNX file as it loads it."""
    converted = WORK / path.with_suffix(".onnx").name
    if not converted.exists():
        model = as_onnx(path)
        for branch in (attribute for node in model.graph.node if node.op_type == "If" for attribute in node.attribute):
            branch.g.name = branch.name  # ONNX wants every graph named
        converted.write_bytes(model.SerializeToString())
    return converted


class Nearest:
    """It has Phonodex's readings and pronunciations, so the two differ only in how they listen and search."""

    def __init__(self, catalogue: Catalogue) -> None:
        with catalogue.snapshot() as snapshot:
            rows = [
                (entry.text.casefold(), entry.weight, way.phones) for entry, ways in snapshot.records() for way in ways
            ]
        self._texts, weights, phones = zip(*rows, strict=True)
        self._phones = [one.decode() for one in phones]
        self._log_weights = np.log(weights)
        self._exact = set(self._texts)

    def likeness(self, phones: str) -> np.ndarray:
        return process.cdist([phones], self._phones, scorer=Levenshtein.normalized_similarity)[0]

    def find(self, transcript: str, weighted: bool = True) -> str:
        written = " ".join(re.findall(r"[\w']+", transcript.casefold()))
        if written in self._exact:
            return written
        ways = pronounce([Entry(written or "a", id="-")])[0]
        if isinstance(ways, EntryError):
            return ""
        words, phones = ways[0].words, ways[0].phones.decode()
        if words in self._exact:
            return words
        by_sound = SOUND_SHARE * self.likeness(phones) + WEIGHT_FACTOR * weighted * self._log_weights
        rows = np.argpartition(-by_sound, _NEAREST)[:_NEAREST]
        by_spelling = [Levenshtein.normalized_similarity(words, self._texts[row]) for row in rows]
        return self._texts[rows[np.argmax(by_sound[rows] + (1 - SOUND_SHARE) * np.array(by_spelling))]]
