"""What Spanish speakers say around a name."""

from phonodex.languages.language import Carriers, word_set

_HESITATIONS = word_set("eh em ah mm mmm este pues")
_ARTICLES = word_set("el la los las un una")
_LINKS = word_set("en de del con sin y al por cerca")
_COMMON = word_set("""
    a ahora bueno buenas buenos busco buscar comunicar comuníqueme días es está favor gracias gustaría hablar hola llama
    llamar llamo me mi necesito no nombre para pon ponga póngame puede quiero quisiera que se sí soy tardes vale
""")
_REQUESTS = word_set("""
    abre abrir agrega añade añadir busca buscando busque comprar comunica comunicarme comunicarse comunícame conecta
    conectar contactar da dame dar deme encontrar encuentra envía enviar escuchar ir llame llévame manda mandar marca
    marcar marque muestra muéstrame pasa pasar pasarme pásame páseme pedir poner ponerme ponme querría quería reproduce
    reproducir reservar trae traer transferir ver voy necesitaría llamando hablo habla tiene tienen tienes hay
""")
_OTHERS = word_set("""
    adiós ahí algo alguien allí amable aquí así bien canción cita claro como cómo creo cuál departamento decir desde
    digo disculpe disponible dónde ella entonces equipo era esa ese eso esta esto estoy extensión hacia hasta hoy
    información le lo mañana mejor mensaje mire momento muchas muy noches nos número o oficina oiga otra otro oye pero
    perdón perdona perdone podría podrías porfa posible puedes puedo qué quién sea si sobre su también te teléfono tengo
    tu unas unos usted vez ya yo él espera espere acuerdo
    apellido código fecha nací nacida nacido nacimiento postal
""")

CARRIERS = Carriers(
    words=_HESITATIONS | _ARTICLES | _LINKS | _COMMON | _REQUESTS | _OTHERS,
    common=_HESITATIONS | _ARTICLES | _LINKS | _COMMON,
    hesitations=_HESITATIONS,
    phrases=word_set("un_momento un_segundo por_favor hablar_con llamar_a llama_a busco_a me_llamo ir_a voy_a"),
    frames=frozenset(),
    lead_ins=_HESITATIONS | _ARTICLES | _LINKS | _REQUESTS | _COMMON | word_set("sobre hacia hasta otra otro digo"),
    trailers=_HESITATIONS | _LINKS | word_set("ahora gracias hoy mañana para que si está también otra o pero"),
    links=_LINKS,
    field_links=word_set("en de del"),
    field_nouns=word_set("departamento equipo oficina"),
    articles=word_set("el la los las"),
    corrections=word_set("no_perdón no_espera no_espere no_no quiero_decir quise_decir mejor_dicho"),
    weak_corrections=word_set("no perdón digo mejor"),
    negations=word_set("no excepto salvo"),
    homophones={"ola": "hola", "ha": "a"},
    bound_articles=_ARTICLES,
)

# The head is trained on these with a word in each, since its recordings have few whole sentences.
REQUESTS = """
    quiero hablar con {}|llama a {}|busco a {} por favor|me llamo {}|mi nombre es {}|pon {}|necesito {} para mañana
    hola buenos días soy {}|me puede comunicar con {}|voy a {}|dónde está {}|tiene {} grande|{} por favor|{} gracias
    no perdón {}|quisiera dos de {}|el señor {} no está|la doctora {}|me gustaría pedir {}|cómo se va a {}
    creo que es {}
"""
