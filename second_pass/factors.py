"""How the evidence is weighed. `python -m phonodex.training.factors.ranking` fits these on the tune parts."""

from typing import NamedTuple

SURE = 0.97  # past this confidence the verifier is not asked


class Factors(NamedTuple):
    """An entry's score is the sum of these times its evidence, and is its log probability among the candidates."""

    phones: float  # the decoder's score
    log_weight: float
    cost: float  # of the pronunciation, beside the entry's likeliest
    length: float  # in phones


class Verified(NamedTuple):
    """The same, for the few candidates that reach the verifier. `verifier/evidence.py` works out the terms."""

    sound: float  # by its pronunciation, or by any that its letters may have
    log_weight: float
    cost: float
    length: float
    misfit_length: float  # where nothing fits well, the head has dropped phones
    surprise: float  # gives back what the head takes from sounds for being unusual
    familiarity: float  # where the catalogue has no weights
    verdict: float  # the verifier's log probability of its spelling
    damped_verdict: float
    blurred_verdict: float  # times how unsure the head was, so that a name that was heard clearly stands


class Listed(NamedTuple):
    """The log odds that what was said is among the candidates at all, from the evidence for the best of them."""

    bias: float
    phones: float
    phones_each: float  # the decoder's score for each phone
    log_length: float
    log_entries: float
    share: float  # the best sound's, among the candidates
    verifier: float = 0.0
    verifier_each: float = 0.0  # for each token
    heavier: float = 0.0  # its log weight over the median candidate's, which no unit of weight changes


class Fitted(NamedTuple):
    """The factors that are one model's own."""

    verified: Verified
    listed_by_phones: Listed
    listed_verified: Listed
    sure_in_a_crowd: float = SURE  # see CROWDED_ENTRIES


TERMS_BY_PHONES = 6  # the first so many of `Listed` need no verifier

# Every model has these, since a new one learns its phones' scores from the first.
BY_PHONES = Factors(phones=0.779, log_weight=0.35, cost=-1.0, length=1.462)
MOONSHINE = Fitted(
    verified=Verified(
        sound=0.856,
        log_weight=0.35,
        cost=-0.437,
        length=-0.688,
        misfit_length=0.536,
        surprise=0.414,
        familiarity=0.509,
        verdict=0.029,
        damped_verdict=0.743,
        blurred_verdict=0.803,
    ),
    listed_by_phones=Listed(bias=2.033, phones=0.0, phones_each=2.34, log_length=0.724, log_entries=-0.127, share=3.34),
    listed_verified=Listed(
        bias=1.101,
        phones=0.069,
        phones_each=0.448,
        log_length=1.73,
        log_entries=-0.174,
        share=3.031,
        verifier=0.0,
        verifier_each=0.824,
        heavier=0.048,
    ),
    sure_in_a_crowd=0.9,
)
WHISPER = Fitted(
    verified=Verified(
        sound=0.857,
        log_weight=0.35,
        cost=-0.73,
        length=-0.475,
        misfit_length=0.477,
        surprise=0.451,
        familiarity=0.627,
        verdict=0.081,
        damped_verdict=2.119,
        blurred_verdict=0.443,
    ),
    listed_by_phones=Listed(
        bias=4.477, phones=0.0, phones_each=3.007, log_length=0.732, log_entries=-0.185, share=2.216
    ),
    listed_verified=Listed(
        bias=3.674,
        phones=0.082,
        phones_each=0.793,
        log_length=1.708,
        log_entries=-0.224,
        share=1.586,
        verifier=0.0,
        verifier_each=0.909,
        heavier=-0.053,
    ),
)
FITTED = {"moonshine-base": MOONSHINE, "whisper-base": WHISPER}  # a head that is trained later has its family's
# Typed phones are exact, so no weight may outdo one wrong phone.
TYPED = Factors(1.0, 0.15, -1.0, 0.0)
USUAL = MOONSHINE  # for a query, and for enrolment's warnings, whatever the model

THRESHOLD = 0.8  # the default confidence for a match
# Among so many entries, near rivals take a share of any confidence. If all together are SURE, the best need only reach
# its model's `sure_in_a_crowd`, where one has been found that changes no answer on the tune parts. In a small
# catalogue that would accept more unlisted speech.
CROWDED_ENTRIES = 100_000
