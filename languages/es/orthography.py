"""How written Spanish is read aloud."""

from phonodex.languages.orthography import Orthography

ORTHOGRAPHY = Orthography(
    code="es",
    abbreviations={
        **{"sr": "señor", "sra": "señora", "srta": "señorita", "dr": "doctor", "dra": "doctora", "dña": "doña"},
        **{"prof": "profesor|profesora", "lic": "licenciado|licenciada", "ing": "ingeniero|ingeniera", "mª": "maría"},
        **{"av": "avenida", "avda": "avenida", "pza": "plaza", "ctra": "carretera", "sta": "santa", "sto": "santo"},
        **{"nº": "número", "núm": "número", "dpto": "departamento", "depto": "departamento", "cía": "compañía"},
        **{"hnos": "hermanos", "gral": "general", "fco": "francisco", "ud": "usted", "jr": "júnior"},
    },
    units={
        **{"mg": "miligramos", "g": "gramos|gramo", "kg": "kilos|kilo|kilogramos", "mcg": "microgramos"},
        **{"ml": "mililitros", "cl": "centilitros", "l": "litros|litro", "mm": "milímetros", "cm": "centímetros"},
        **{"m": "metros|metro", "km": "kilómetros", "w": "vatios", "v": "voltios", "gb": "gigas|gigabytes"},
    },
    symbols={
        "&": "y",
        "%": "por ciento",
        "+": "más|plus",
        "€": "euros",
        "$": "dólares|pesos",
        "@": "arroba",
        "°": "grados",
    },
    months=(
        *("enero", "febrero", "marzo", "abril", "mayo", "junio", "julio", "agosto", "septiembre", "octubre"),
        *("noviembre", "diciembre"),
    ),
    date="{day} de {month} de {year}",
    decimal_mark="coma|punto",
    minus="menos",
    and_a_half="y medio",
    cardinals=("spellout-numbering", "spellout-cardinal-masculine", "spellout-cardinal-feminine"),
    ordinals=("spellout-ordinal-masculine", "spellout-ordinal-feminine", "spellout-ordinal-masculine-adjective"),
    ordinal_mark=r"\.?[ºª]|\.?er\b",
)
