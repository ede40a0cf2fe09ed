"""German, as a `Language`."""

from phonodex.languages.de.carriers import CARRIERS
from phonodex.languages.de.orthography import ORTHOGRAPHY
from phonodex.languages.language import Language, word_set
from phonodex.languages.orthography import LETTERS

# Stored catalogues hold terms, which the numbers, little words, titles and endings decide. A change is one of format.
_JOINTS = word_set("und komma punkt")
_CARDINALS = ORTHOGRAPHY.number_words(ORTHOGRAPHY.cardinals) - _JOINTS
_ORDINALS = ORTHOGRAPHY.number_words(ORTHOGRAPHY.ordinals) - _JOINTS - _CARDINALS

LANGUAGE = Language(
    code="de",
    carriers=CARRIERS,
    cardinals=_CARDINALS,
    ordinals=_ORDINALS,
    numbers=_CARDINALS | _ORDINALS | word_set("halb"),
    within_numbers=_JOINTS,
    before_a_number=word_set("nummer teil band kapitel"),
    little=word_set("der die das den dem des von vom und in im am an bei zu zum zur mit"),
    repeats=word_set("doppel"),
    units=ORTHOGRAPHY.unit_words(),
    letters=LETTERS,
    alphabet=frozenset(),
    titles=word_set("herr herrn frau doktor professor professorin schwester pfarrer"),
    common_titles=word_set("herr herrn frau doktor"),
    endings=word_set("junior senior g._m._b._h. a._g. k._g."),
    contrasts=((word_set("herr herrn"), word_set("frau")),),
    qualifiers=word_set("""
        schwarz weiß rot blau grün gelb grau braun groß große großer großes klein kleine kleiner kleines mittel mini
        doppelt extra nord süd ost west neu neue neuer alt alte alter ober unter light zero fettarm laktosefrei
        glutenfrei alkoholfrei koffeinfrei vegan bio süß scharf mild kalt heiß frisch zucker hafer soja mandel vanille
        schokolade erdbeer zitrone orange käse kinder forte retard straße weg platz allee gasse ring
    """),
    possessive="",
    other_numbers=lambda noun: (),  # German plurals follow no one rule
)
