"""The second pass under phonological rules: the N best are widened, and every candidate is scored as it may be said.

The rules run backwards over what was heard and over the best pronunciations. Strings grow phone by phone, likeliest
first, and one is abandoned once no pronunciation of the catalogue begins with it.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from phonodex.formats.rules import Rules
from phonodex.index.retrieval.prefixes import Prefixes
from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.factors import Factors
from phonodex.second_pass.networks.rule_expansion import expand
from phonodex.second_pass.networks.variants import score_variants
from phonodex.second_pass.rescore import Candidate, rescore

# These bound a request's time and memory. They are set by judgement, not fitted.
WIDENED = 10  # the N of the N best
MOST_ENTRIES = 300
MOST_ROWS_READ = 1_000_000


def by_rules(
    rules: Rules,
    frames: Emissions,
    heard: bytes,
    shortlist: Shortlist,
    candidates: Sequence[Candidate],
    vocabulary: Vocabulary,
    factors: Factors,
    count: int,
    check_cancelled: Callable[[], None],
) -> tuple[Shortlist, list[Candidate]]:
    """The wider shortlist and its `count` best, from the plain second pass's and the free phone string."""
    hypotheses = [heard, *list(dict.fromkeys(candidate.phones for candidate in candidates))[:WIDENED]]
    found = solutions(rules, hypotheses, vocabulary, count)
    more = vocabulary.completed(from_records((number, vocabulary.record(number)) for number in found))
    wider = joined([shortlist.where(~np.isin(shortlist.owners, more.owners)), more])
    score = partial(score_variants, rules, factors, check_cancelled)
    return wider, rescore(frames, wider, factors, vocabulary.top_log_weight, vocabulary.record, count, score)


def solutions(rules: Rules, hypotheses: Sequence[bytes], vocabulary: Vocabulary, homophones: int) -> list[int]:
    """The stored entries that may have been said as one of the hypotheses, likeliest first."""
    prefixes = Prefixes(vocabulary.snapshot, vocabulary.selection)

    def worth_extending(prefix: bytes) -> bool:
        return prefixes.rows_read < MOST_ROWS_READ and prefixes.has(prefix)

    found: dict[int, None] = {}
    for phones in expand(rules, hypotheses, worth_extending):
        found |= dict.fromkeys(prefixes.owners(phones, homophones))
        if len(found) >= MOST_ENTRIES:
            break
    return list(found)
