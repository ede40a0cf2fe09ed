"""The English words of dates, times, codes, telephone numbers and email addresses."""

from phonodex.languages.en.abbreviations import SPELLING_ALPHABET


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _meanings(text: str) -> dict[str, tuple[str, ...]]:
    """Invert rows of the form "meaning: word word", since one word may have several meanings."""
    meanings: dict[str, tuple[str, ...]] = {}
    for row in text.split(";"):
        meaning, words = row.split(":")
        for word in words.split():
            meanings[word] = (*meanings.get(word, ()), meaning.strip())
    return meanings


def _numbered(text: str, first: int) -> dict[str, int]:
    return {word: number for number, words in enumerate(text.split(), first) for word in words.split("/")}


# Numbers.
CARDINALS = _numbered(
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen",
    0,
) | {word: 10 * tens for word, tens in _numbered("twenty thirty forty fifty sixty seventy eighty ninety", 2).items()}
ORDINALS = _numbered(
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth "
    "sixteenth seventeenth eighteenth nineteenth twentieth",
    1,
) | {"thirtieth": 30}
ORDINAL_SUFFIXES = ("st", "nd", "rd", "th")
SCALES = {"million": 1_000_000, "thousand": 1000, "hundred": 100}  # largest first
AND = "and"
ZEROS = _words("oh o nought naught nil")
REPEATS = {"double": 2, "triple": 3, "treble": 3, "quadruple": 4}
# What a recogniser writes for a digit that it takes for a word.
LIKE_DIGITS = _meanings(
    "1: won; 2: to too; 3: free tree; 4: for fore full fall; 6: sex sicks; 8: ate hate; 9: niner knowing; 0: owe"
)

# Dates.
MONTHS = _numbered(
    "january/jan february/feb march/mar april/apr may june/jun july/jul august/aug september/sep/sept october/oct "
    "november/nov december/dec",
    1,
)
WEEKDAYS = _numbered(
    "monday/mon tuesday/tue/tues wednesday/wed/weds thursday/thu/thur/thurs friday/fri saturday/sat sunday/sun", 0
)
WITHIN_A_DATE = _words("the of in day slash stroke dash dot")
# The members of a group are heard for one another. So are 13 and 30, and their kin.
ALIKE_MONTHS = ({6, 7}, {9, 11, 12})
ALIKE_DIGITS = ({"5", "6"}, {"5", "9"}, {"1", "3"}, {"1", "4"}, {"1", "5"}, {"2", "7"})

# Times. The patterns are matched against tokens, in which numbers are digits, joined by spaces.
MORNING = r"am|a (?:\. )?m|in the morning"
AFTERNOON = r"pm|p (?:\. )?m|in the (?:afternoon|evening)|at night|tonight"
ON_THE_HOUR = r"o'?clock|o clock|hours|h|noon"
PAST, BEFORE, MINUTES = r"past|after", r"to|till|til|before|of", r"minutes?"
FRACTIONS = {"quarter": 15, "a quarter": 15, "half": 30}
HALF_PAST = "half"  # "half nine" is 9:30
NAMED_HOURS = {"noon": 12, "midday": 12, "midnight": 0}

# Letters.
LETTER_NAMES = _meanings("""
    a: ay aye eh hey; b: be bee; c: see sea cee; d: dee; e: ee he; f: ef eff; g: gee; h: aitch haitch hitch age page;
    i: eye aye; j: jay; k: kay okay; l: el ell elle al i'll; m: em am; n: en an and in; o: oh owe; p: pee pea;
    q: cue queue; r: are ar our or ah aw; s: es ess as ass; t: tee tea; u: you ewe yew; v: vee; w: doubleu; x: ex eggs;
    y: why wye; z: zee zed zedd said;
    uu: doubleu; kt: katie katy; ne: any; le: ellie elly; mt: empty; sa: essay; ez: easy; iv: ivy

""")
DOUBLE_U = "doubleu"  # the token for "double u", which may be one letter or two
NAMES_OF_U = _words("u you")
ALPHABET = {name.replace(" ", ""): letter for letter, name in SPELLING_ALPHABET.items()} | {
    **{"alfa": "a", "juliett": "j", "juliette": "j", "whisky": "w", "poppa": "p", "charley": "c"}
}
TWO_WORD_LETTERS = {("x", "ray"): "xray", ("fox", "trot"): "foxtrot"}
AS_IN = (("for",), ("4",), ("as", "in"), ("as", "for"), ("like",), ("like", "in"), ("is", "for"))  # "T for Tommy"
# The names of the characters in a group are heard for one another.
ALIKE_CHARACTERS = ("bcdegptvz", "ajk", "a8h", "ae", "mn", "fsx", "iy", "ir", "qu2", "lo", "l0", "ro", "59", "v5", "gj")
MARKS = {
    **{"dot": ".", "point": ".", "period": ".", "dash": "-", "hyphen": "-", "minus": "-", "underscore": "_"},
    **{"at": "@", "plus": "+", "slash": "/", "stroke": "/", "apostrophe": "'", "hash": "#"},
}
TWO_WORD_MARKS = {("under", "score"): "underscore", ("full", "stop"): "dot", ("at", "sign"): "at"}
WITHIN_A_SPELLING = _words("space capital uppercase lowercase uh um er erm hmm then letter")
UNITS = _words("mg g kg ml l oz lb mm cm m km ft in kb mb gb tb v w kw")  # "10 MG" is an amount, and no code

# What callers say around a value or a name, in reply to a question.
AROUND_A_REPLY = _words("""
    a account address ah am an and appointment at birth birthday book booking born but bye call called calling can cell
    code could d.o.b date dob e email er erm first for from full good have hello here hi hmm i i'd i'll i'm id in is it
    it's its just last like live mail me mobile morning my name name's need no number of oh ok okay on one's order phone
    please post postal postcode ref reference right say so speaking spell spelled spelt sure surname take telephone
    thank thanks that that's the this time to uh um want was well with would yeah yep yes you zip
""")
NEGATIONS = _words("not isn't wasn't")
# What follows one of these takes the place of what came before it.
CORRECTIONS = (("no", "sorry"), ("no", "wait"), ("i", "mean"), ("i", "meant"), ("sorry",), ("actually",), ("no",))
