"""Where the fit of the search's weights starts, and what it believes where the data are silent.

These are judgements, in nats. A weight keeps the sign that it has here, unless it is one of FREE.
"""

from phonodex.languages.language import word_set
from phonodex.search.doubts import Doubts
from phonodex.search.rank import Weights
from phonodex.search.support import Support

FREE = {"garbled", "heavier", "several_words", "in_a_sentence", "log_entries", "capital"}
# A user's weights are less telling than the million's word frequencies. A cost must count for something, since pooling
# and shortened readings rely on it. And requests that nobody generated contradict an entry in other ways, so what is
# unexplained keeps this share of its weight, however seldom the fit saw it matter.
LEAST_SHARE = 0.7
KEPT = word_set("""
    log_weight cost wording spread loose retracted words_left names_left carriers_left everyday_part unframed
    amount_alone other_code other_forename other_word other_term other_clear other_kind other_value linked linked_value
    code_beside name_beside qualifier_beside word_beside far_qualifiers replaced like_forename
""")
# The near miss's bias stays within this of its prior, so that those shares mean something.
BIAS_RANGE = 0.7
# The generated requests would drive these further than other people's bear.
AT_MOST = {
    "log_weight": 0.35,
    "familiarity": 0.7,
    "in_prose": 6.0,
    "middle_name": 1.5,
    "wording": 2.2,
    "left_out": 4.5,
    "nearly_replaced": 5.0,
    "like_carrier": 5.0,
    "unled": 1.5,
    "carriers_left": 0.1,
}

_WORDED = Support(
    taken=-0.1,
    log_weight=0.35,
    cost=-0.7,
    wording=-1.0,
    part=-0.16,
    popular=0.15,
    loose=-0.5,
    several_words=0.3,
    spread=-1.5,
    carriers_left=-0.02,
    words_left=-0.05,
    names_left=-0.07,
    names_beside=-1.5,
    words_beside=-0.5,
    left_out=-2.5,
    retracted=-10.0,
    respelt=-1.0,
    respelt_loss=-0.1,
    everyday=-1.0,
    carriers=-1.5,
)
_VERIFIED = _WORDED._replace(letters=0.85, misfit_length=0.54, surprise=0.41, familiarity=0.5, likelihood=0.03)
_CHANCE = Doubts(
    log_entries=0.15,
    share=-3.0,
    fitting=-0.05,
    letters=-0.05,
    agreeing=-0.03,
    part=0.8,
    part_of_many=0.1,
    short_part=1.0,
    field_alone=0.5,
    loose=0.7,
    in_a_sentence=0.3,
    short_in_a_sentence=1.5,
    everyday=1.5,
    unframed=10.0,
    everyday_part=5.0,
    capital=-0.5,
    respelt=0.5,
    respelt_loss=0.05,
    spread=1.0,
    far_words=0.4,
    far_names=0.5,
)
_NEAR_MISS = Doubts(
    bias=-6.0,
    cut=0.1,
    worst_loss=0.1,
    code_lead=0.5,
    forename_lead=0.25,
    part=0.3,
    amount_alone=12.0,
    loose=0.3,
    respelt=1.3,
    respelt_loss=0.25,
    respelt_unlikely=0.1,
    respelt_part=1.0,
    unled=1.0,
    spread=2.0,
    retracted=14.0,
    code_beside=9.0,
    name_beside=7.5,
    qualifier_beside=3.0,
    word_beside=7.5,
    unsure_beside=-0.3,
    like_carrier=-2.0,
    in_prose=-6.0,
    linked=3.5,
    middle_name=1.5,
    far_words=0.5,
    far_names=1.0,
    far_qualifiers=4.5,
    replaced=3.0,
    nearly_replaced=-3.0,
    replaced_beyond=1.5,
    like_number=4.0,
    like_forename=8.0,
    other_kind=12.0,
    other_value=10.0,
    linked_value=8.0,
    unsaid_field=3.0,
    after_unsaid_field=2.0,
)
_SUBSTITUTED = _NEAR_MISS._replace(
    other_code=8.0, other_forename=5.0, other_word=4.0, other_name=2.0, other_lead=0.15
)._replace(other_term=9.0, other_clear=3.0)
PRIORS = {
    "typed": Weights(
        _WORDED._replace(fit=1.0, stray=-0.8, log_weight=0.15, cost=-1.0, likeness=3.0, agreed=1.0, capital=1.0),
        _CHANCE._replace(bias=-2.0, log_length=-0.7, loss=0.05, loss_each=2.3, cut=0.1, misspelt=2.0, agreed=-1.0),
        _SUBSTITUTED._replace(other_code=14.0, other_forename=8.0, other_word=6.0, misspelt=2.0),
    ),
    "phones": Weights(
        _WORDED._replace(fit=0.78, length=1.46, stray=-0.78, cost=-1.0),
        _CHANCE._replace(bias=-2.0, log_length=-0.7, loss=0.01, loss_each=2.3, cut=0.03),
        _NEAR_MISS._replace(worst_loss=0.2),
    ),
    "read": Weights(
        _VERIFIED._replace(fit=0.57, stray=-0.57, length=-0.69, damped=0.74, blurred=0.8),
        _CHANCE._replace(bias=-1.1, log_length=-1.7, loss=0.07, loss_each=0.45, cut=0.07, unlikely_each=0.8),
        _NEAR_MISS._replace(unlikely=0.05),
    ),
    "transcribed": Weights(
        _VERIFIED._replace(
            fit=0.3, stray=-0.25, letters=0.3, misfit_length=0.1, surprise=0.1, likelihood=0.1, damped=1.0, blurred=0.3
        )._replace(likeness=3.0, agreed=0.7, capital=1.0, unsure=0.2),
        _CHANCE._replace(bias=-1.0, log_length=-1.5, loss=0.05, loss_each=0.45, cut=0.07)._replace(
            unlikely=0.1, unlikely_each=0.3, misspelt=2.0, agreed=-1.0
        ),
        _SUBSTITUTED._replace(unlikely=0.05),
    ),
}
