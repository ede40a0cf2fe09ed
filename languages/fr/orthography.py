"""How written French is read aloud."""

from phonodex.languages.orthography import Orthography

ORTHOGRAPHY = Orthography(
    code="fr",
    abbreviations={
        **{"m": "m.|monsieur", "mr": "monsieur", "mme": "madame", "mlle": "mademoiselle", "dr": "docteur"},
        **{"pr": "professeur", "st": "saint", "ste": "sainte", "av": "avenue", "bd": "boulevard", "pl": "place"},
        **{"rte": "route", "nº": "numéro", "cie": "compagnie", "ets": "établissements", "jr": "junior"},
    },
    units={
        **{"mg": "milligrammes", "g": "grammes", "kg": "kilos|kilogrammes", "mcg": "microgrammes", "ml": "millilitres"},
        **{"cl": "centilitres", "l": "litres", "mm": "millimètres", "cm": "centimètres", "m": "mètres"},
        **{"km": "kilomètres", "w": "watts", "v": "volts", "go": "gigas|gigaoctets", "h": "heures"},
    },
    symbols={"&": "et", "%": "pour cent", "+": "plus", "€": "euros", "$": "dollars", "@": "arobase", "°": "degrés"},
    months=(
        *("janvier", "février", "mars", "avril", "mai", "juin", "juillet", "août", "septembre", "octobre"),
        *("novembre", "décembre"),
    ),
    date="{day} {month} {year}",
    decimal_mark="virgule|point",
    minus="moins",
    and_a_half="et demi",
    cardinals=("spellout-numbering", "spellout-cardinal-feminine"),
    ordinals=("spellout-ordinal-masculine", "spellout-ordinal-feminine"),
    ordinal_mark=r"(?:er|re|ère|e|ème|eme)\b",
    other_numbers={"septante": 70, "huitante": 80, "nonante": 90},
    elisions=frozenset({"c'", "d'", "j'", "l'", "m'", "n'", "s'", "t'", "qu'", "jusqu'", "lorsqu'"}),
)
