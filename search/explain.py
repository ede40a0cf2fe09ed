"""Each step's output, put into words."""

from collections.abc import Sequence

import numpy as np

from phonodex.index.retrieval.shortlist import Shortlist
from phonodex.index.retrieval.triples import FULL_WEIGHT, Query, format_triple
from phonodex.lexicon.phones import PHONES, format_phones
from phonodex.phonetic_pass.scores import FRAME_S, Scores, best_phones
from phonodex.search.results import Explanation, Scored, Shortlisted, TimedPhone, Triple
from phonodex.search.support import Hypothesis
from phonodex.search.vocabulary import Vocabulary

_LONGEST_PHONE_FRAMES = 8


def explain(
    scores: Scores,
    start_s: float,
    query: Query,
    shortlist: Shortlist,
    ranked: Sequence[Hypothesis],
    vocabulary: Vocabulary,
) -> Explanation:
    entries = [vocabulary.record(owner).entry for owner in shortlist.owners.tolist()]
    return Explanation(
        phones=_timed_phones(scores, start_s),
        triples=tuple(
            Triple(phones=format_triple(query.triples[n]), weight=round(int(query.weights[n]) / FULL_WEIGHT, 2))
            for n in np.argsort(-query.weights.astype(int), kind="stable")
        ),
        shortlist=tuple(
            Shortlisted(id=entry.id, text=entry.text, phones=format_phones(phones))
            for entry, phones in zip(entries, shortlist.strings(range(len(entries))), strict=True)
        ),
        scores=tuple(
            Scored(
                id=one.alignment.entry.id,
                text=one.alignment.entry.text,
                phones=format_phones(one.alignment.phones),
                phone_score=round(one.alignment.fit - one.around.cut, 2),
                log_weight=round(one.alignment.log_weight, 2),
                verifier_score=None if one.likelihood is None else round(one.likelihood, 2),
                score=round(one.score, 2),
            )
            for one in ranked
        ),
    )


def _timed_phones(scores: Scores, start_s: float) -> tuple[TimedPhone, ...]:
    # The model marks a phone with a frame or two. It is taken to last until the next, unless a pause follows.
    runs = best_phones(scores)
    nexts = [run.first_frame for run in runs[1:]] + [len(scores)]
    return tuple(
        TimedPhone(
            phone=PHONES[phone],
            start_s=round(max(0, start_s + first * FRAME_S), 3),
            end_s=round(max(0, start_s + min(following, first + max(frames, _LONGEST_PHONE_FRAMES)) * FRAME_S), 3),
        )
        for (phone, first, frames), following in zip(runs, nexts, strict=False)
    )
