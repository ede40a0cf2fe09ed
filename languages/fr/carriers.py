"""What French speakers say around a name."""

from phonodex.languages.language import Carriers, word_set

_HESITATIONS = word_set("euh heu hum hm ben bah ah oh")
_ARTICLES = word_set("le la les l' un une des")
_LINKS = word_set("de d' du à au aux en dans avec sans et chez")
_COMMON = word_set("""
    alors appelle appeler bonjour c' cherche est il j' je joindre m' me merci mets moi non oui parler passer plaît pour
    pouvez s' veux voudrais vous
""")
_REQUESTS = word_set("""
    acheter affiche aimerais ajoute ajouter aller appelez avez avoir chercher commander compose contacter donne donnez
    écouter emmène envoie envoyer faut joue jouer lance mettez mettre montre ouvre passe passez prendre prends
    recherche réserver souhaite souhaiterais transférer trouve trouver vais voir voulais
""")
_OTHERS = word_set("""
    a accord ai allô attends attendez aujourd'hui aussi beaucoup besoin bien bon bonsoir bureau ce cette chanson crois
    ça demain dire disponible donc elle encore équipe excusez ici instant là ma maintenant mais message mon n' ne nom
    nous numéro ou où pardon pas peut peux plutôt possible poste pourrais pourriez puis qu' que qui relation rendez
    revoir service si suis sur te tu vers voilà votre y code date naissance né née postal téléphone
""")

CARRIERS = Carriers(
    words=_HESITATIONS | _ARTICLES | _LINKS | _COMMON | _REQUESTS | _OTHERS,
    common=_HESITATIONS | _ARTICLES | _LINKS | _COMMON,
    hesitations=_HESITATIONS,
    phrases=word_set("un_instant un_moment une_seconde parler_à parler_au aller_à besoin_de en_relation_avec"),
    frames=frozenset(),
    lead_ins=_HESITATIONS | _ARTICLES | _LINKS | _REQUESTS | _COMMON | word_set("suis vers sur plutôt dire ici"),
    trailers=_HESITATIONS | _LINKS | word_set("s' merci maintenant demain aujourd'hui est pour qui si ou mais"),
    links=_LINKS,
    field_links=word_set("de d' du à au en dans"),
    field_nouns=word_set("service équipe bureau"),
    articles=word_set("le la les l'"),
    corrections=word_set("non_pardon non_attends non_attendez non_non je_veux_dire ou_plutôt non_plutôt"),
    weak_corrections=word_set("non pardon plutôt"),
    negations=word_set("pas sauf"),
    homophones={},
    bound_articles=word_set("le la les l' un une du des"),
)

# The head is trained on these with a word in each, since its recordings have few whole sentences.
REQUESTS = """
    je voudrais parler à {}|appelle {}|je cherche {}|je m'appelle {}|mon nom est {}|mets {}|il me faut {} pour demain
    bonjour je suis {}|pouvez vous me passer {}|je vais à {}|où est {}|vous avez {}|{} s'il vous plaît|{} merci
    non pardon {}|je prends deux {}|monsieur {} n'est pas là|le docteur {}|j'aimerais commander {}|je crois que c'est {}
"""
