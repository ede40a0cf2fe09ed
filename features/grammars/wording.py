"""What Moonshine's text decoder adds: a second opinion on close sentences, and the words of a wildcard."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from phonodex.features.grammars import factors
from phonodex.features.grammars.meaning import written
from phonodex.features.grammars.ranking import Hypothesis, by_meaning
from phonodex.features.grammars.sentences import Filled, Label
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.second_pass.verifier.text_decoder import Reading, Tokens
from phonodex.second_pass.verifier.tokens import MAX_TOKENS, Tokenizer
from phonodex.second_pass.verifier.verdicts import MARGIN, UNREAD_COST, spellings

# These bound the verifier's time.
BEAM = 7.0
MOST_NODES = 24  # of the token tree, in the second call
_TOKENS_AFTER = 1  # of the ending that all rivals share


def verified(reading: Reading, tokenizer: Tokenizer, ranked: Sequence[Hypothesis]) -> list[Hypothesis]:
    """The best sentence of each of the first few meanings, scored again, best first."""
    rivals = [one for one in by_meaning(ranked) if one.score > ranked[0].score - BEAM]
    forms = [[tuple(tokenizer.encode(text)) for text in _transcripts(one)] for one in rivals]
    every = [form for own in forms for form in own]
    if len(rivals) < 2 or not all(0 < len(form) <= MAX_TOKENS for form in every):
        return list(ranked)
    shared = min(_common_start([form[::-1] for form in every]), min(map(len, every)) - 1)
    dropped = max(0, shared - _TOKENS_AFTER)
    forms = [[form[: len(form) - dropped] for form in own] for own in forms]

    def scored(one: Hypothesis, form: Tokens) -> Hypothesis:
        """A form that has not been read counts by its first unread token, and a guess for the rest."""
        score, unread = reading.foresee(form)
        score += reading.ending(form) if form in reading and not dropped else -UNREAD_COST * unread
        total = sum(f * x for f, x in zip(factors.VERIFIED, (one.sentence.score, one.prior, score), strict=True))
        return one._replace(score=total, verifier_score=score)

    # The first call reads the favourite. That rules out most rivals, by the token at which they part from it.
    reading.extend(forms[0])
    bar = max(scored(rivals[0], form).score for form in forms[0]) - MARGIN
    hopes = [(scored(one, form).score, form) for one, own in zip(rivals, forms, strict=True) for form in own]
    nodes: dict[Tokens, None] = {}
    for hope, form in sorted(hopes, reverse=True):
        if hope > bar and len(nodes) < MOST_NODES:
            nodes |= dict.fromkeys(form[:n] for n in range(len(form) + 1) if form[:n] not in reading)
    reading.extend(nodes)
    every_form = (scored(one, form) for one, own in zip(rivals, forms, strict=True) for form in own)
    return by_meaning(sorted(every_form, key=lambda one: -one.score))


def _common_start(forms: Sequence[Tokens]) -> int:
    low, high = min(forms), max(forms)
    return next((at for at, token in enumerate(low) if token != high[at]), len(low))


def can_verify(ranked: Sequence[Hypothesis]) -> bool:
    """A wildcard has no spelling yet, and nor has an entry whose pronunciation is unlike its text."""
    labels = (said.label for one in ranked if one.score > ranked[0].score - BEAM for said in one.sentence.said)
    return not any(
        isinstance(label, Hole) or (isinstance(label, Filled) and not spellings(label.candidates[0]))
        for label in set(labels)
    )


def _transcripts(hypothesis: Hypothesis) -> list[str]:
    """With its entries as common words, and as names."""
    texts = []
    for as_name in (False, True):
        text = " ".join(filter(None, (_spelt(one.label, as_name) for one in hypothesis.sentence.said)))
        texts.append(text[:1].upper() + text[1:])
    return list(dict.fromkeys(texts))


def _spelt(label: Label, as_name: bool) -> str:
    if not isinstance(label, Filled):
        return re.sub(r"\bi\b", "I", written(label))
    forms = spellings(label.candidates[0])
    return forms[-1] if as_name else re.sub(r"\bi\b", "I", forms[0][0].lower() + forms[0][1:])


def wildcard_texts(transcript: str, labels: Sequence[Label]) -> list[str]:
    """For each wildcard, the words of the transcript that are left once the sentence's own are lined up with it."""
    heard = transcript.split()
    own: list[str | None] = []
    for label in labels:
        own += [None] if isinstance(label, Hole) else [*written(label).split()]
    # For each start of the transcript, the least cost of explaining it so far, and the spans of the wildcards.
    best: list[tuple[float, tuple[tuple[int, int], ...]]] = [(float(end), ()) for end in range(len(heard) + 1)]
    for word in own:
        new = [(best[0][0] + 1, (*best[0][1], (0, 0)) if word is None else best[0][1])]
        for end in range(1, len(heard) + 1):
            if word is None:
                new.append(min((best[at][0] + (at == end), (*best[at][1], (at, end))) for at in range(end + 1)))
            else:
                unlike = 1 - SequenceMatcher(None, _bare(word).lower(), _bare(heard[end - 1]).lower()).ratio()
                steps = ((best[end - 1], 0.9 * unlike), (best[end], 1.0), (new[end - 1], 1.0))
                new.append(min((cost + more, spans) for (cost, spans), more in steps))
        best = new
    return [_bare(" ".join(heard[first:end])) for first, end in best[-1][1]]


def _bare(text: str) -> str:
    return text.strip('.,?!;:" ')
