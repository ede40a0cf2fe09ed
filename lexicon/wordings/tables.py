"""Kinds of spoken words."""

from phonodex.lexicon.spoken.numbers import as_ordinal, cardinal
from phonodex.lexicon.spoken.tables import SPELLING_ALPHABET


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


# Stored catalogues hold terms, which these sets decide. A change to them is a change of format.
CARDINALS = frozenset(map(cardinal, (*range(20), *range(20, 100, 10)))) | _words("hundred thousand million billion")
ORDINALS = frozenset(map(as_ordinal, CARDINALS))
NUMBERS = CARDINALS | ORDINALS | _words("half quarter quarters")
WITHIN_NUMBERS = _words("point oh nought double triple and a")
TITLES = _words("""
    doctor mister missus mrs ms miss mix professor sir dame lord lady reverend father sister brother rabbi imam pastor
    honorable judge captain major colonel general lieutenant sergeant officer detective inspector nurse senator madam
    madame senor senora uncle aunt auntie
""")
ENDINGS = _words("""
    junior senior esquire phd p_h_d m_d limited l_t_d inc incorporated l_l_c l_l_p p_l_c corp corporation co company
    g_m_b_h
""")
LITTLE = _words("the a an of and 'n at in on to for by from with upon")
BEFORE_A_NUMBER = _words("part volume number chapter episode")

# What may be added to an entry's own words.
ADDED_TITLES = _words("doctor mister missus ms miss professor the")
ADDED_ENDINGS = _words("junior senior limited inc incorporated")
LINKS = _words("by in at from of on and the with near in_the at_the from_the of_the on_the")
LETTERS = frozenset("bcdefghijklmnopqrstuvwxyz") | {"a."}
ALPHABET_WORDS = frozenset(SPELLING_ALPHABET.values())

UNITS = _words("""
    milligram microgram gram kilogram milliliter liter unit percent ounce pound gallon inch foot millimeter centimeter
    meter kilometer mile watt kilowatt volt amp megabyte gigabyte terabyte second minute hour day week month year
    milligrams micrograms grams kilograms milliliters liters units ounces pounds gallons inches feet millimeters
    centimeters meters kilometers miles watts kilowatts volts amps megabytes gigabytes terabytes seconds minutes hours
    days weeks months years millimoles milliequivalents
""")

# What callers say around a name.
CARRIERS = _words("""
    a about actually address afternoon again ah also am an and another any anyone anything are around as ask at
    available back be book bring but buy by bye call called calling can can't cell check cheers connect contact could
    details dial did directions do does don't email er erm evening extension find for from get give go going gonna good
    got has have he he's hello help her here hey hi him his hmm home how i i'd i'll i'm i've if in information into is
    it it's just kindly know let let's like line listen look looking may maybe me mean meant message mobile morning my
    name name's named navigate need needs next no not now number of off office oh ok okay on open or order our out over
    phone play please possible put reach really ring say search see send she she's should show so some someone sorry
    speak speaking start stop switch take talk tell text thank thanks that that's the their them then there there's
    these they think this those through ticket tickets to today tomorrow tonight transfer try trying turn uh um up us
    wait wanna want wanted wants was watch we we'd we're well were what what's when where where's which who who's why
    will with wondering works would yeah yep yes you you're your
""")
# These take back what came before. The single words do so only between two names.
CORRECTIONS = _words("no_wait wait_no no_sorry no_no i_mean i_meant make_that scratch_that or_rather no_actually")
MAYBE_CORRECTIONS = _words("no sorry actually wait")
