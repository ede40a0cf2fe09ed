"""The sounds of German. To fit the slots, long ä is merged with e, and the two ö with each other."""

from phonodex.languages.phonology import Phonology, Spelling

_VOWEL = "(?:AA|AE|AH|AO|AW|AY|EH|ER|EY|IH|IY|OW|OY|UH|UW|W|DH|TH)"

PHONOLOGY = Phonology(
    code="de",
    name="German",
    phones={
        **{"AE": "a ɑ", "AA": "aː ɑː", "EH": "ɛ æ", "EY": "eː e ɛː", "IH": "ɪ", "IY": "iː i", "AO": "ɔ", "OW": "oː o"},
        **{"UH": "ʊ", "UW": "uː u", "DH": "ʏ", "W": "yː y", "TH": "øː ø œ", "AH": "ə", "ER": "ɐ"},
        **{"AY": "aɪ aɪ̯ ai̯", "AW": "aʊ aʊ̯ au̯", "OY": "ɔʏ ɔʏ̯ ɔɪ ɔɪ̯ ɔi̯ ɔy̯"},
        **{"P": "p", "T": "t", "K": "k", "B": "b", "D": "d", "G": "ɡ g", "F": "f", "V": "v ʋ w", "S": "s", "Z": "z"},
        **{"SH": "ʃ", "ZH": "ʒ", "CH": "ç", "JH": "x χ", "HH": "h", "M": "m", "N": "n", "NG": "ŋ", "L": "l"},
        **{"R": "ʁ r ʀ ɾ ɹ ɐ̯", "Y": "j i̯ ɪ̯", "AH N": "n̩ ŋ̩ ɱ̩ m̩", "AH L": "l̩", "AO NG": "ɔ̃ ɑ̃ ã õ", "EH NG": "ɛ̃"},
    },
    substitutes={"AH": "AE", "ER": "TH R", "CH": "T SH", "JH": "D SH", "DH": "Z", "TH": "S", "W": "V", "AE": "EH"},
    letter_names="aː beː tseː deː eː ɛf ɡeː haː iː jɔt kaː ɛl ɛm ɛn oː peː kuː ɛʁ ɛs teː uː faʊ veː ɪks ʏpsilɔn tsɛt",
    spelling=Spelling(
        code_words="""
            Anton Berta Cäsar Dora Emil Friedrich Gustav Heinrich Ida Julius Kaufmann|Konrad Ludwig Martha Nordpol Otto
            Paula Quelle Richard Samuel|Siegfried Theodor Ulrich Viktor Wilhelm Xanthippe|Xaver Ypsilon
            Zacharias|Zeppelin
        """,
        accented={"a": "äh|Ärger", "o": "öh|Ökonom", "u": "üh|Übermut"},
        hyphen="Bindestrich|Strich",
        apostrophe="Apostroph",
        space="Leerzeichen",
        double="doppel",
        capital="großes",
        as_in="wie",
        spelled="buchstabiert|geschrieben|schreibt sich",
    ),
    words={
        **{"und": "ʊnt|ʊn", "ist": "ɪst|ɪs", "der": "deːʁ|dɛʁ|dɐ", "ein": "aɪn", "das": "das", "es": "ɛs", "ja": "jaː"},
        **{"den": "deːn|dən", "dem": "deːm|dəm", "des": "dɛs|dəs", "eine": "aɪnə", "einer": "aɪnɐ", "einen": "aɪnən"},
        **{"schon": "ʃoːn", "noch": "nɔx", "doch": "dɔx", "auch": "aʊx", "zum": "tsʊm", "sein": "zaɪn", "wir": "viːʁ"},
        **{"seit": "zaɪt", "seine": "zaɪnə", "kein": "kaɪn", "mir": "miːʁ", "so": "zoː", "gibt": "ɡiːpt|ɡɪpt"},
    },
    rewrites={f"AH R(?! {_VOWEL}\\b)": "ER"},  # dictionaries write the ending -er either way
    letters={"ä": "ae", "ö": "oe", "ü": "ue", "ß": "s'"},
)
