"""Spanish, German and French, in what needs no model: typed queries, dialogues, links and grammars."""

import json

import numpy as np
import pytest

from phonodex import Entry, Grammar, Options, Recognizer, build_catalogue
from phonodex.errors import ModelError, UsageError
from phonodex.features.grammars.understanding import interpret
from phonodex.languages.phonology import offered_codes, phonology_of
from phonodex.languages.replies import with_plain_values
from phonodex.lexicon.phones import PHONES
from phonodex.lexicon.pronounce import pronounce, readings
from phonodex.phonetic_pass.models.choice import choose
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.second_pass.typed import typed_scores

PEOPLE = {
    "es": ("José Muñoz", "María García", "Íñigo Vázquez", "William Shakespeare"),
    "de": ("Jürgen Müller", "Anna Schäfer", "Klaus Weiß", "Mike Johnson"),
    "fr": ("Hélène Lefèvre", "François Dupont", "Benoît Girard", "Steve Jobs"),
}


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    """Each name twice would make every query ask, so only the second has a namesake."""
    opened = {}
    for code, names in PEOPLE.items():
        born = ("1975-06-21", "1980-03-15", "1991-11-30", "1964-04-23", "1982-08-01")
        rows = enumerate(zip((*names, names[1]), born, strict=True))
        entries = [Entry(name, id=str(number), fields={"dob": date}) for number, (name, date) in rows]
        build_catalogue(entries, folder := tmp_path_factory.mktemp(code), language=code, search_fields=["dob"])
        opened[code] = Recognizer(folder)
    return opened


@pytest.mark.parametrize("code", PEOPLE)
def test_a_language_fits_the_slots_and_its_size_and_has_a_licence(code):
    phonology = phonology_of(code)
    assert code in offered_codes()
    assert {slot for slots in phonology.phones for slot in slots.split()} <= set(PHONES[1:])
    assert sum(path.stat().st_size for path in phonology.data.iterdir()) < 12_000_000
    assert list(phonology.data.glob("*.LICENSE"))


@pytest.mark.parametrize(
    ("code", "text", "words"),
    [
        ("es", "Avda. 21", "avenida veintiuno"),
        ("es", "15/03/1980", "quince de marzo de mil novecientos ochenta"),
        ("de", "Hauptstr. 21", "hauptstraße ein und zwanzig"),
        ("de", "Ibuprofen 400 mg", "ibuprofen vier hundert milligramm"),
        ("fr", "l'église St Paul", "l' église saint paul"),
        ("fr", "l'", "l'"),
    ],
)
def test_a_text_is_read_as_its_language_says_it(code, text, words):
    assert readings(text, code)[0].words == words


@pytest.mark.parametrize(
    ("code", "said", "id"),
    [
        ("es", "jose munoz", "0"),
        ("es", "quiero hablar con el señor Básquez, por favor", "2"),
        ("de", "Juergen Mueller", "0"),
        ("de", "Jurgen Muller", "0"),
        ("de", "verbinden Sie mich bitte mit Herrn Weiss", "2"),
        ("de", "Maik Johnson", "3"),
        ("fr", "helene lefevre", "0"),
        ("fr", "je voudrais parler à monsieur Girard, s'il vous plaît", "2"),
    ],
)
def test_a_name_is_found_without_its_accents_in_part_and_in_a_sentence(people, code, said, id):
    result = people[code].query(said)
    assert (result.status, result.matches[0].id) == ("match", id)


@pytest.mark.parametrize(("code", "said"), [("es", "Pedro Muñoz"), ("de", "Petra Müller"), ("fr", "Jacques Girard")])
def test_another_forename_is_no_match(people, code, said):
    assert people[code].query(said).status == "no_match"


@pytest.mark.parametrize(
    ("code", "right", "wrong"),
    [
        ("es", "nací el uno de agosto de mil novecientos ochenta y dos", "el veinte de agosto de 1982"),
        ("de", "am ersten August neunzehnhundertzweiundachtzig", "am zwanzigsten August 1982"),
        ("fr", "le premier août dix-neuf cent quatre-vingt-deux", "le vingt août 1982"),
    ],
)
def test_a_date_settles_a_dialogue_only_if_it_is_the_entrys(people, code, right, wrong):
    first = people[code].query(PEOPLE[code][1], Options(require=2))
    assert first.status == "no_match" and first.ask.field == "dob"
    then = Options(require=2, field="dob", after=first.state)
    result = people[code].query(right, then)
    assert (result.status, result.matches[0].id) == ("match", "4")
    assert people[code].query(wrong, then).status == "no_match"


@pytest.mark.parametrize(
    ("code", "said", "plain"),
    [
        ("es", "seis uno dos, treinta y cuatro, doscientos cinco", "6 1 2 34 205"),
        ("es", "veinte, dos", "20 2"),
        ("es", "Abril García, una cita", "Abril García, una cita"),
        ("es", "no el 3 de abril", "not el 3 april"),
        ("de", "null eins sieben, hundertzwölf zwo", "0 1 7 112 2"),
        ("de", "eine Frau Mai", "eine Frau Mai"),
        ("fr", "zéro six soixante et onze quatre-vingt", "0 6 71 80"),
        ("fr", "", ""),
    ],
)
def test_only_the_values_of_a_reply_are_rewritten(code, said, plain):
    assert with_plain_values(said, code) == plain


def test_slips_are_mended_only_in_an_answer_that_should_be_a_value():
    assert with_plain_values("El 15 dé marzo dé 1900 sochenta", "es", is_a_value=True) == "El 15 march 1980"
    assert with_plain_values("Sochenta", "es") == "Sochenta"


@pytest.mark.parametrize(
    ("code", "heard", "linked"),
    [
        ("es", "Ayer hablé con Iñigo Basques del pedido.", "Ayer hablé con Íñigo Vázquez del pedido."),
        ("de", "Das Angebot kam von Jürgen Myller, glaube ich.", "Das Angebot kam von Jürgen Müller, glaube ich."),
        ("fr", "Nous avons vu Benoit Girart hier soir.", "Nous avons vu Benoît Girard hier soir."),
    ],
)
def test_a_transcript_is_linked(people, code, heard, linked):
    assert people[code].link(heard).text == linked


def grammar_of(code, sentence, last=100):
    lists = {"level": {"range": {"from": 0, "to": last, "fractions": "halves"}}}
    return Grammar(
        json.dumps({"language": code, "intents": {"set": {"data": [{"sentences": [sentence]}]}}, "lists": lists})
    )


def understood(text, grammar):
    ((way, *_),) = pronounce([Entry(text, id="-")], grammar.language)
    heard = Heard(1.5 * typed_scores(way.phones), np.empty(0), 0)
    return interpret(None, None, heard, grammar, Options(fast=True), Clock())


@pytest.mark.parametrize(
    ("code", "sentence", "said", "text"),
    [
        ("es", "pon {level} grados", "pon veintiún grados", "pon 21 grados"),
        ("de-CH", "stelle {level} Grad ein", "stelle 21,5 Grad ein", "stelle 21.5 Grad ein"),
        ("fr", "mets l'eau à {level}", "mets l'eau à 97", "mets l'eau à 97"),
    ],
)
def test_a_grammar_has_its_languages_numbers(code, sentence, said, text):
    found = understood(said, grammar_of(code, sentence))
    assert (found.status, found.text) == ("match", text)


def test_a_number_outside_its_range_is_no_match():
    assert understood("pon ochocientos grados", grammar_of("es", "pon {level} grados")).status == "no_match"


def test_jsgf_takes_its_language_from_its_locale():
    grammar = Grammar("#JSGF V1.0 UTF-8 de;\ngrammar g; public <go> = etage <1..30>;")
    assert understood("etage 21", grammar).slots["number"].id == "21"


def test_what_does_not_work_is_refused_by_name(people, tmp_path):
    silence, spanish = np.zeros(16000, np.float32), people["es"]
    with pytest.raises(UsageError, match="transcribe works only in English, and this catalogue is in Spanish"):
        spanish.transcribe(np.random.default_rng(0).normal(0, 0.1, 16000).astype(np.float32), rate=16000)
    with pytest.raises(UsageError, match="audit works only in English"):
        spanish.audit()
    with pytest.raises(UsageError, match="the grammar is in English, and the catalogue in Spanish"):
        spanish.understand(silence, Grammar("public <call> = call <CATALOGUE>;"), rate=16000)
    with pytest.raises(UsageError, match='another file has "es"'):
        Grammar({"a": "language: es", "b": "language: fr"})
    with pytest.raises(UsageError, match="in French the limit is 3000"):
        grammar_of("fr", "{level}", last=10**6)
    with pytest.raises(UsageError, match='"at:time" needs --language en'):
        build_catalogue([Entry("a", fields={"at": "9:30"})], tmp_path, language="de", search_fields=["at:time"])
    with pytest.raises(ModelError, match=r"moonshine-base cannot hear German.*whisper-base"):
        choose(type(tmp_path)("moonshine-base"), "de")
