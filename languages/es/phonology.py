"""The sounds of Spanish. As in Latin America, z is said as s, and ll as y; the head hears Spain's forms as those."""

from phonodex.languages.phonology import Phonology, Spelling

PHONOLOGY = Phonology(
    code="es",
    name="Spanish",
    phones={
        **{"AA": "a", "EH": "e ɛ", "IY": "i", "OW": "o ɔ", "UW": "u", "Y": "j", "W": "w"},
        **{"P": "p", "T": "t", "K": "k", "B": "b β v", "D": "d ð", "G": "ɡ g ɣ", "CH": "tʃ ʧ", "JH": "ʝ ʎ ɟʝ ɟ dʒ ʒ"},
        **{"F": "f", "S": "s θ z", "SH": "ʃ", "HH": "x χ h", "M": "m ɱ", "N": "n ŋ", "N Y": "ɲ", "L": "l"},
        **{"R": "ɾ", "ER": "r"},
    },
    substitutes={
        **{"AE": "AA", "AH": "AA", "AO": "OW", "AW": "AA UW", "AY": "AA IY", "ER": "EH R", "EY": "EH IY", "IH": "IY"},
        **{"OY": "OW IY", "UH": "UW", "DH": "D", "NG": "N", "TH": "S", "V": "B", "Z": "S", "ZH": "JH"},
    },
    letter_names="""
        a be se de e efe xe atʃe i xota ka ele eme ene o pe ku ere ese te u ube|be ubedoble|dobleu|doblebe ekis
        iɡɾjeɡa|ʝe seta
    """,
    spelling=Spelling(
        code_words="""
            Antonio Barcelona Carmen Dolores Enrique Francia González Historia Inés José Kilo Lorenzo Madrid Navarra
            Oviedo París Querido Ramón Sábado Tarragona Ulises Valencia Washington Xilófono Yegua Zaragoza
        """,
        accented={"n": "eñe"} | {vowel: f"{vowel} con tilde|{vowel} con acento" for vowel in "aeiou"},
        hyphen="guion",
        apostrophe="apóstrofo",
        space="espacio",
        double="doble",
        capital="mayúscula",
        as_in="de|como",
        spelled="se escribe|se deletrea",
    ),
    words={"a": "a", "e": "e", "o": "o", "u": "u", "y": "i", "no": "no", "hay": "ai"},
    letters={"ñ": "n'", "ü": "u'", "í": "i'", "ú": "u'"},
)
