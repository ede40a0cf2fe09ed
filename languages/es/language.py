"""Spanish, as a `Language`."""

from phonodex.languages.es.carriers import CARRIERS
from phonodex.languages.es.orthography import ORTHOGRAPHY
from phonodex.languages.language import Language, word_set
from phonodex.languages.orthography import LETTERS

# Stored catalogues hold terms, which the numbers, little words, titles and endings decide. A change is one of format.
_JOINTS = word_set("y coma punto")
_CARDINALS = ORTHOGRAPHY.number_words(ORTHOGRAPHY.cardinals) - _JOINTS
_ORDINALS = ORTHOGRAPHY.number_words(ORTHOGRAPHY.ordinals) - _JOINTS - _CARDINALS

LANGUAGE = Language(
    code="es",
    carriers=CARRIERS,
    cardinals=_CARDINALS,
    ordinals=_ORDINALS,
    numbers=_CARDINALS | _ORDINALS | word_set("medio media"),
    within_numbers=_JOINTS,
    before_a_number=word_set("número parte volumen capítulo"),
    little=word_set("el la los las de del y en a al con"),
    repeats=word_set("doble"),
    units=ORTHOGRAPHY.unit_words(),
    letters=LETTERS,
    alphabet=frozenset(),
    titles=word_set("señor señora señorita don doña doctor doctora profesor profesora licenciado licenciada ingeniero"),
    common_titles=word_set("señor señora doctor doctora"),
    endings=word_set("hijo júnior s._a. s._l."),
    contrasts=((word_set("señor don doctor"), word_set("señora señorita doña doctora")),),
    qualifiers=word_set("""
        negro negra blanco blanca rojo roja azul verde amarillo gris rosa grande pequeño pequeña mediano mediana mini
        doble extra norte sur oeste central nuevo nueva viejo vieja alto alta bajo baja light cero entero entera
        desnatada semidesnatada descafeinado integral natural dulce picante frío fría caliente fresco congelado azúcar
        gluten lactosa avena soja almendra arroz vainilla chocolate fresa limón naranja pollo queso infantil forte
        calle avenida plaza paseo camino carretera
    """),
    possessive="",
    other_numbers=lambda noun: (noun[:-1] if noun.endswith("s") else f"{noun}s",),
)
