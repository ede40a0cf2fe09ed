"""The sounds of French. Pairs that many speakers do not keep apart are merged: the two a, o and eu, and in with un."""

from phonodex.languages.phonology import Phonology, Spelling

PHONOLOGY = Phonology(
    code="fr",
    name="French",
    phones={
        **{"AA": "a ɑ", "EY": "e", "EH": "ɛ", "IY": "i ɪ", "OW": "o ɔ", "UW": "u", "UH": "y ɥ", "AH": "ə", "ER": "ø œ"},
        **{"AW": "ɑ̃ ã", "AE": "ɛ̃ œ̃", "OY": "ɔ̃ õ", "Y": "j", "W": "w"},
        **{"P": "p", "T": "t", "K": "k", "B": "b", "D": "d", "G": "ɡ g", "F": "f", "V": "v", "S": "s", "Z": "z"},
        **{"SH": "ʃ", "ZH": "ʒ", "M": "m", "N": "n", "N Y": "ɲ", "NG": "ŋ", "L": "l", "R": "ʁ r ʀ ɾ χ x"},
    },
    substitutes={
        **{"AE": "AA", "AO": "OW", "AW": "AA UW", "AY": "AA Y", "ER": "ER R", "IH": "IY", "OY": "OW Y", "UH": "UW"},
        **{"CH": "T SH", "JH": "D ZH", "DH": "Z", "TH": "S", "HH": ""},
    },
    letter_names="a be se de ə|ø ɛf ʒe aʃ i ʒi ka ɛl ɛm ɛn o pe ky ɛʁ ɛs te y ve dubləve iks iɡʁɛk zɛd",
    # Most second forms are those of liaison, before a vowel.
    spelling=Spelling(
        code_words="""
            Anatole Berthe Célestin Désiré Eugène François Gaston Henri Irma Joseph Kléber Louis Marcel Nicolas Oscar
            Pierre Quintal Raoul Suzanne Thérèse Ursule Victor William Xavier Yvonne Zoé
        """,
        accented={
            "c": "cé cédille",
            "e": "e accent aigu|e accent grave|e accent circonflexe|e tréma",
            "i": "i tréma",
        },
        hyphen="tiret|trait d'union",
        apostrophe="apostrophe",
        space="espace",
        double="deux|double",
        capital="majuscule",
        as_in="comme",
        spelled="ça s'écrit|ça s'épelle",
    ),
    words={
        **{"c'": "s", "d'": "d", "j'": "ʒ", "l'": "l", "m'": "m", "n'": "n", "s'": "s", "t'": "t", "qu'": "k"},
        **{"jusqu'": "ʒysk", "lorsqu'": "lɔʁsk", "aujourd'hui": "oʒuʁdɥi", "a": "a", "à": "a", "y": "i", "de": "də|d"},
        **{"le": "lə|l", "les": "le|lez|lɛ", "des": "de|dez|dɛ", "aux": "o|oz", "un": "ɛ̃|ɛ̃n", "en": "ɑ̃|ɑ̃n"},
        **{"est": "ɛ|ɛst|ɛt", "mon": "mɔ̃|mɔ̃n", "vous": "vu|vuz", "saint": "sɛ̃|sɛ̃t", "petit": "pəti|pti|pətit"},
        **{"grand": "ɡʁɑ̃|ɡʁɑ̃t", "deux": "dø|døz", "trois": "tʁwa|tʁwaz", "cinq": "sɛ̃k|sɛ̃", "six": "sis|si|siz"},
        **{"huit": "ɥit|ɥi", "dix": "dis|di|diz", "vingt": "vɛ̃|vɛ̃t", "cent": "sɑ̃|sɑ̃t", "plus": "plys|ply"},
        **{"e": "ə|ø", "i": "i", "o": "o", "u": "y"},
        **{"je": "ʒə|ʒ", "me": "mə|m", "ce": "sə|s", "la": "la", "là": "la", "il": "il", "elle": "ɛl", "une": "yn"},
        **{"qui": "ki", "dans": "dɑ̃|dɑ̃z", "moi": "mwa", "toi": "twa", "donc": "dɔ̃k", "comme": "kɔm", "quand": "kɑ̃|kɑ̃t"},
    },
    letters={"é": "e'", "è": "e''", "ê": "e''", "ë": "'e''", "ï": "'i", "ç": "c'"},
)
