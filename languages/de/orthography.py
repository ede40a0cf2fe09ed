"""How written German is read aloud."""

from phonodex.languages.orthography import Orthography

ORTHOGRAPHY = Orthography(
    code="de",
    abbreviations={
        **{"hr": "herr", "fr": "frau", "dr": "doktor", "prof": "professor|professorin", "dipl": "diplom"},
        **{"ing": "ingenieur", "str": "straße", "pl": "platz", "st": "sankt", "nr": "nummer", "abt": "abteilung"},
        **{"hbf": "hauptbahnhof", "bhf": "bahnhof", "gebr": "gebrüder", "jr": "junior", "fa": "firma"},
    },
    units={
        **{"mg": "milligramm", "g": "gramm", "kg": "kilo|kilogramm", "mcg": "mikrogramm", "ml": "milliliter"},
        **{"cl": "zentiliter", "l": "liter", "mm": "millimeter", "cm": "zentimeter", "m": "meter", "km": "kilometer"},
        **{"w": "watt", "v": "volt", "gb": "gigabyte", "stk": "stück"},
    },
    symbols={"&": "und", "%": "prozent", "+": "plus|und", "€": "euro", "$": "dollar", "@": "ät", "°": "grad"},
    months=(
        *("januar", "februar", "märz", "april", "mai", "juni", "juli", "august", "september", "oktober", "november"),
        "dezember",
    ),
    date="{day}. {month} {year}",
    decimal_mark="komma|punkt",
    minus="minus",
    and_a_half="ein halb",
    cardinals=("spellout-numbering", "spellout-cardinal-masculine", "spellout-cardinal-feminine"),
    ordinals=("spellout-ordinal-r", "spellout-ordinal", "spellout-ordinal-n"),
    ordinal_mark=r"\.(?= ?[^\W\d_])",
    other_numbers={"zwo": 2},
    endings={"str": "straße"},
)
