"""What German speakers say around a name."""

from phonodex.languages.language import Carriers, word_set

_HESITATIONS = word_set("äh ähm öhm hm hmm mhm ah oh")
_ARTICLES = word_set("der die das den dem ein eine einen")
_LINKS = word_set("in im aus von vom mit ohne und bei am")
_COMMON = word_set("""
    also an anrufen bitte brauche danke für gern gerne guten hallo hätte heiße ich ist ja kann können mein mich mir
    möchte nach name nein ruf rufe sie spiele sprechen suche tag verbinden zu zum zur
""")
_REQUESTS = word_set("""
    bestelle bestellen bräuchte bring bringen durchstellen erreichen fahre fahren finde finden geben gib haben hören
    kaufen möchten navigiere nehme öffne reden rufen schick schicke sende spiel spielen stellen such suchen telefonieren
    verbinde wähle will wollte würde zeig zeige zeigen
""")
_OTHERS = word_set("""
    abend aber abteilung auch auf bin büro da dank dann denn des doch du durch durchwahl eigentlich einem einer einmal
    entschuldigung er es etwas geht genau gibt glaube habe hat heißt heute hier ihnen jetzt kannst könnte könnten lied
    mal meine meinte moment morgen muss nachricht nicht noch nummer oder okay schön sehr so sofort sondern team termin
    tschüss um uns vielen vielleicht war warte was wenn wer wie wieder wir wo über
    dankeschön geboren geburtsdatum geburtstag lautet nachname postleitzahl telefonnummer
""")

CARRIERS = Carriers(
    words=_HESITATIONS | _ARTICLES | _LINKS | _COMMON | _REQUESTS | _OTHERS,
    common=_HESITATIONS | _ARTICLES | _LINKS | _COMMON,
    hesitations=_HESITATIONS,
    phrases=word_set("einen_moment eine_sekunde grüß_gott auf_wiederhören mich_mit gern_mit gerne_mit bitte_mit"),
    frames=frozenset(),
    lead_ins=_HESITATIONS | _ARTICLES | _LINKS | _REQUESTS | _COMMON | word_set("mal noch meine hier um über einmal"),
    trailers=_HESITATIONS | _LINKS | _REQUESTS | word_set("an anrufen bitte danke da heute sprechen verbinden zu oder"),
    links=_LINKS,
    field_links=word_set("in im aus von vom bei"),
    field_nouns=word_set("abteilung team büro"),
    articles=word_set("der die das den dem"),
    corrections=word_set("nein_warte nein_nein nein_entschuldigung ich_meine ich_meinte nein_doch besser_gesagt"),
    weak_corrections=word_set("nein entschuldigung sondern"),
    negations=word_set("nicht außer kein keine keinen"),
    homophones={"dass": "das", "isst": "ist"},
)

# The head is trained on these with a word in each, since its recordings have few whole sentences.
REQUESTS = """
    ich möchte {} sprechen|ruf {} an|ich suche {}|ich heiße {}|mein Name ist {}|spiele {}|ich brauche {} für morgen
    guten Tag hier ist {}|verbinden Sie mich mit {}|ich fahre nach {}|wo ist {}|haben Sie {}|{} bitte|{} danke
    nein ich meine {}|ich hätte gern zwei {}|Herr {} ist nicht da|Frau Doktor {}|wie komme ich zum {}|ich glaube {}
"""
