"""What the labels of a word graph stand for, and what each costs."""

import math
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from phonodex.features.transcription.factors import Factors
from phonodex.features.transcription.ngrams import History, LanguageModel
from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.shortlist import Shortlist
from phonodex.index.retrieval.voting import log_total_weight
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.second_pass.networks.network import NO_LABEL

Model = Literal["weights", "none"] | LanguageModel


class Terms:
    """A label is an entry's number, or below NO_LABEL a word of the verifier's that the catalogue lacks."""

    def __init__(self, snapshot: Snapshot, selection: Selection, model: Model, factors: Factors) -> None:
        self.snapshot, self.selection, self.model, self.factors = snapshot, selection, model, factors
        self._records: dict[int, Record] = {}
        self._outside: dict[str, int] = {}

    def record(self, label: int) -> Record:
        if label not in self._records:
            self._records[label] = self.snapshot.record(label)
        return self._records[label]

    def add_outside(self, record: Record) -> int:
        label = self._outside.setdefault(record.entry.text, NO_LABEL - 1 - len(self._outside))
        self._records[label] = record
        return label

    def words(self, label: int) -> list[str]:
        """As plain text would have them: the entry's text, or its reading if that has digits or signs."""
        entry, spoken = self.record(label)
        is_plain = entry.text.replace(" ", "").replace("'", "").isalpha()
        return (entry.text if is_plain else spoken[0].words or entry.text).casefold().split()

    def sound_weight(self, length: Any, cost: Any) -> Any:
        """The part of a word's weight that its pronunciation decides: for numbers, or for arrays."""
        return self.factors.word + self.factors.phone * length - self.factors.cost * cost

    def priors(self, words: Shortlist) -> NDArray[np.float64]:
        """Each one's part with no regard to its neighbours."""
        if isinstance(self.model, LanguageModel):
            labels, rows = np.unique(words.owners, return_inverse=True)
            return np.array([self.after(self.model, (), label)[0] for label in labels.tolist()])[rows]
        if self.model == "none":
            return np.full(len(words.owners), self.factors.flat_prior)
        return self.factors.prior * self._log_shares(words.log_weights)

    def after(self, model: LanguageModel, history: History, label: int) -> tuple[float, History]:
        """An entry is one token of the model, with _ for its spaces, or else its words in turn."""
        entry = self.record(label).entry
        token = "_".join(entry.text.casefold().split())
        words = [token] if token in model else self.words(label)
        total = 0.0
        for word in words:
            score, history = model.score(history, word)
            total += score
        if label >= 0 and not all(word in model for word in words):  # such entries share <unk> by their weights
            total += float(self._log_shares(np.array(math.log(entry.weight) if entry.weight else -math.inf)))
        return self.factors.ngram_prior * total, history

    def _log_shares(self, log_weights: NDArray[np.floating]) -> NDArray[np.float64]:
        floored = np.maximum(log_weights, self.snapshot.top_log_weight - WEIGHT_RANGE)
        return floored.astype(np.float64) - self._log_total

    @cached_property
    def _log_total(self) -> float:
        return log_total_weight(self.snapshot, self.selection)
