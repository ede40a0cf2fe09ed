"""French, as a `Language`."""

from phonodex.languages.fr.carriers import CARRIERS
from phonodex.languages.fr.orthography import ORTHOGRAPHY
from phonodex.languages.language import Language, word_set
from phonodex.languages.orthography import LETTERS

# Stored catalogues hold terms, which the numbers, little words, titles and endings decide. A change is one of format.
_JOINTS = word_set("et virgule point")
_CARDINALS = ORTHOGRAPHY.number_words(ORTHOGRAPHY.cardinals) - _JOINTS
_ORDINALS = ORTHOGRAPHY.number_words(ORTHOGRAPHY.ordinals) - _JOINTS - _CARDINALS

LANGUAGE = Language(
    code="fr",
    carriers=CARRIERS,
    cardinals=_CARDINALS,
    ordinals=_ORDINALS,
    numbers=_CARDINALS | _ORDINALS | word_set("demi demie"),
    within_numbers=_JOINTS,
    before_a_number=word_set("numéro partie tome chapitre"),
    little=word_set("le la les l' de d' du des et à au aux en sur avec"),
    repeats=word_set("double"),
    units=ORTHOGRAPHY.unit_words(),
    letters=LETTERS,
    alphabet=frozenset(),
    titles=word_set("monsieur madame mademoiselle docteur professeur maître"),
    common_titles=word_set("monsieur madame docteur"),
    endings=word_set("fils junior s._a. s._a._r._l."),
    contrasts=((word_set("monsieur"), word_set("madame mademoiselle")),),
    qualifiers=word_set("""
        noir noire blanc blanche rouge bleu bleue vert verte jaune gris rose grand grande petit petite moyen moyenne
        mini double extra nord sud ouest nouveau nouvelle vieux vieille haut haute bas basse light zéro entier écrémé
        décaféiné complet nature bio doux fort froid chaud frais surgelé sucre gluten lactose avoine soja amande vanille
        chocolat fraise citron orange poulet fromage enfant rue avenue boulevard place chemin route allée impasse
    """),
    possessive="",
    other_numbers=lambda noun: (noun[:-1] if noun.endswith("s") else f"{noun}s",),
)
