import random
import shutil
import subprocess

import pytest
import soundfile

from phonodex import Entry, Options, Recognizer, StreamOptions, build_catalogue
from phonodex.errors import UsageError
from phonodex.phonetic_pass.scores import phone_string
from phonodex.search.dialogue.state import MAX_STATE_CHARACTERS, decode, spoken_name

PEOPLE = """
1,Nora Whitfield,1958-04-17,HG4 2BD,Maple
2,Nora Whitfield,1991-11-02,YO7 9XL,Cedar
3,Owen Pritchard,1974-06-30,LA1 5TR,Maple
4,Gwen Pritchard,1974-06-30,LA1 5TR,Maple
5,Katherine Doyle,2003-01-09,BD6 3NQ,Cedar
6,Catherine Doyle,1966-12-25,WF2 8AE,Birch
7,Michael Osei Jr,1985-03-04,S10 1ST,Birch
"""
needs_flite = pytest.mark.skipif(not shutil.which("flite"), reason="flite is not installed")


@pytest.fixture(scope="module")
def clinic(tmp_path_factory):
    rows = (line.split(",") for line in PEOPLE.strip().splitlines())
    entries = [
        Entry(name, id=id, fields={"dob": dob, "postcode": code, "ward": ward, "extension": f"40{id}"})
        for id, name, dob, code, ward in rows
    ]
    folder = tmp_path_factory.mktemp("clinic")
    build_catalogue(entries, folder, search_fields=["dob", "postcode", "ward"], private_fields=["dob"])
    with Recognizer(folder) as recognizer:
        yield recognizer


def call(clinic, *turns, require=2, **options):
    """Each turn is a reply, or the field that was asked for and the reply."""
    result = None
    for turn in turns:
        field, reply = turn if isinstance(turn, tuple) else (None, turn)
        own = Options(require=require, field=field, after=result and result.state, **options)
        result = clinic.query(reply, own) if isinstance(reply, str | list) else clinic.recognize(reply, own)
    return result


def matched(result):
    return result.matches[0].id if result.status == "match" else None


@pytest.fixture
def say(tmp_path):
    def say(text):
        path = tmp_path / f"{text}.wav"
        subprocess.run(["flite", "-voice", "slt", "-t", text, "-o", path], check=True)
        return path

    return say


@pytest.mark.parametrize(
    ("id", "turns"),
    [
        ("1", ["Nora Whitfield", ("dob", "the 17th of the 4th 58")]),
        ("2", [("postcode", "Y for yankee oh seven nine x-ray L"), ("text", "it's Norah Whitfield")]),
        ("2", ["hello, this is Whitfield, Nora, born November 2nd 1991"]),
        ("1", ["17/04/1958 HG4 2BD"]),
        ("1", ["Nora Whitfield", ("dob", "my postcode is H G 4 2 B D")]),
        ("2", ["Nora Whitfield in Cedar"]),
        ("7", ["Mike Osei", ("postcode", "S10 1ST")]),
        ("7", [("dob", "03 04 85"), ("postcode", "Michael Osei")]),
        ("5", [("text", "K A T H E R I N E D O Y L E"), ("dob", "ninth of January two thousand and three")]),
        ("3", ["Pritchard", ("dob", "30 June 1974"), ("text", "oscar whiskey echo november")]),
        ("3", ["oh and bridge hard", ("dob", "30 June 1974"), ("text", "Owen Pritchard")]),
        ("1", ["Nora Whitfield", ("dob", "17 April 1985, no sorry, 17 April 1958")]),
        ("1", ["Nora Whitfield", ("dob", "7 May 1958"), ("dob", ["70 April 1958", "17 April 1958"])]),
        ("2", ["Nora Whitfield", ("dob", "February 11th 1991"), ("postcode", "YO7 9XL")]),
        ("1", ["Nora Whitfield", ("postcode", "age G for"), ("dob", "17 April 1958")]),
    ],
)
def test_evidence_adds_up_in_any_order(clinic, id, turns):
    assert matched(call(clinic, *turns[:-1], "")) is None
    result = call(clinic, *turns)
    assert matched(result) == id and result.ask is None
    assert list(result.matches[0].agreement.values()).count("agrees") >= 2


@pytest.mark.parametrize(
    "turns",
    [
        ["Nora Whitfield", "Nora Whitfield", "Nora Whitfield"],
        ["Nora Whitfield", ("dob", "18 April 1958")],
        ["Nora Whitfield", ("dob", "17 April 1959")],
        ["Nora Whitfield", ("dob", "17 April")],
        ["Nora Whitfield", ("dob", "February 11th 1991")],
        ["Nora Whitfield", ("postcode", "HG4 2PD")],
        ["Nora Whitfield", ("postcode", "HG4")],
        ["Nora", ("dob", "17 April 1958")],
        ["Nora Whitfield", ("dob", "3 May 1930"), ("postcode", "HG4 2BD")],  # her mother, at the same address
        ["Susan Whitfield", ("dob", "17 April 1958"), ("postcode", "HG4 2BD")],  # her twin
        ["Will Whitfield", ("dob", "17 April 1958"), ("postcode", "HG4 2BD")],
        ["Pritchard", ("dob", "30 June 1974"), ("postcode", "LA1 5TR")],  # either of two
        ["Nora Whitfield", ("dob", "not the 17th of April 1958")],
        ["Nora Whitfield", ("dob", "16 April 1958, 17 April 1958, 18 April 1958")],
        ["Michael Osei senior", ("dob", "4 March 1985")],
        ["Nora Whitfield", ("postcode", "HG4 7WS"), ("dob", "17 April 1958")],
        ["Nora Whitfield in Birch", ("dob", "17 April 1958")],
    ],
)
def test_too_little_or_something_else_is_no_match(clinic, turns):
    assert matched(call(clinic, *turns)) is None


def test_agreement_names_each_part(clinic):
    result = call(clinic, "Michael Osei", ("dob", "1 May 1960"))
    assert result.matches[0].agreement == {"text": "agrees", "dob": "differs", "postcode": "unsaid", "ward": "unsaid"}
    assert result.matches[0].confidence < 0.1


def test_the_question_is_the_one_that_tells_entries_apart(clinic):
    assert call(clinic, []).ask.field == "text"
    assert call(clinic, "30 June 1974 LA1 5TR").ask.field == "text"
    assert call(clinic, "Nora Whitfield").ask.field in ("dob", "ward")


def test_a_stranger_runs_out_of_questions_and_is_never_asked_what_is_looked_up(clinic):
    replies = {"text": "Nora Whitfield", "dob": "1 May 1960", "postcode": "ZE1 0AA", "ward": "Willow"}
    result, asked = call(clinic, "Nora Whitfield"), []
    while result.ask and len(asked) < 20:
        asked.append(result.ask.field)
        assert not result.ask.choices
        result = clinic.query(replies[asked[-1]], Options(require=2, field=asked[-1], after=result.state))
    assert result.status == "no_match" and len(asked) <= 12


def test_a_private_field_leaves_only_with_a_match(clinic):
    for result in (
        call(clinic, "Nora Whitfield"),
        call(clinic, "Nora Whitfield", require=1),
        clinic.query("Nora Whitfield"),
    ):
        assert result.matches and "1958" not in str(result.to_json()) and "1991" not in str(result.to_json())
    first, *others = call(clinic, "Nora Whitfield", ("postcode", "HG4 2BD")).matches
    assert first.fields["dob"] == "1958-04-17" and others and not any("dob" in one.fields for one in others)


def test_filters_among_and_extra_entries_hold(clinic):
    turns = "Nora Whitfield", ("dob", "17 April 1958")
    assert matched(call(clinic, *turns, among=["2", "3"])) is None
    assert matched(call(clinic, *turns, where={"ward": "Cedar"})) is None
    assert matched(call(clinic, *turns, extra=[Entry("Nora Whitfield", id="1", fields={"dob": "1960-01-01"})])) is None
    assert matched(call(clinic, "Ida Marsh 1 2 60", extra=[Entry("Ida Marsh", fields={"dob": "1960-02-01"})]))


@pytest.mark.parametrize(
    ("text", "among", "id"),
    [
        ("Owen Pritchard, thirtieth of June seventy four", (), "3"),
        ("Michael Osei, thirtieth of June seventy four", (), None),
        ("Michael Osei S10 1SD", (), None),
        ("Michael Osei 1986", (), None),
        ("Nora Whitfield 1991", (), "2"),
        ("17-04-58", ("1", "2"), "1"),
        ("first of April 1958", ("1", "2"), None),
        ("seventeenth of April nineteen fifty eight", ("1", "2"), "1"),
        ("BD6 3NQ", ("5", "6"), "5"),
        ("BD1 3ZU", ("5",), None),
        ("S10 1ST", ("6", "7"), "7"),
    ],
)
def test_an_ordinary_search_matches_a_value_whole(clinic, text, among, id):
    result = clinic.query(text, Options(among=among))
    assert matched(result) == id and (result.matches[0].confidence > 0.9) == bool(id)


def test_an_ordinary_search_may_be_the_first_turn(clinic):
    state = clinic.query("Nora Whitfield").state
    assert matched(clinic.query("YO7 9XL", Options(require=2, after=state))) == "2"


@pytest.mark.parametrize(
    ("texts", "said", "found", "near_miss"),
    [
        ("8:15 AM|8:45 AM|3:20 PM", "quarter to nine", "8:45 AM", "quarter past nine"),
        ("2031-05-06|Mon 14 Oct|July 4, 2031", "october fourteenth", "Mon 14 Oct", "october fourth"),
        ("QX-5512|QX-5521|903355", "Q X double five one two", "QX-5512", "Q X five five one"),
        ("8:15 AM|12:00 PM|3:20 PM", "midday", "12:00 PM", "midnight"),
        ("(415) 555-0190|(415) 555-0119", "four one five triple five oh one ninety", "(415) 555-0190", "415 555 0191"),
        ("a.lee@x.com|b.lee@x.com", "b dot lee at x dot com", "b.lee@x.com", "lee at x dot com"),
        ("ann@x.com|mo-ray@x.com", "M O dash R A Y at x dot com", "mo-ray@x.com", "mary ann at x dot com"),
    ],
)
def test_an_entrys_own_text_is_matched_by_value(tmp_path, texts, said, found, near_miss):
    build_catalogue(texts.split("|"), tmp_path)
    with Recognizer(tmp_path) as values:
        assert matched(values.query(said)) == found and matched(values.query(near_miss)) is None
        values.upsert(["Reception", Entry(found, aliases=["the usual"])])
        assert [matched(values.query(text)) for text in ("reception", "the usual")] == ["Reception", found]


def test_a_later_alternative_does_not_win_by_leaving_words_out(tmp_path):
    build_catalogue(["Orange Soda", "Ginger Ale"], tmp_path)
    with Recognizer(tmp_path) as drinks:
        assert matched(drinks.query(["wrench odour", "orange soda"])) == "Orange Soda"
        assert matched(drinks.query(["diet orange soda", "orange soda"])) is None


def test_a_damaged_or_oversized_state_is_refused(clinic):
    state = call(clinic, "Nora Whitfield").state
    flipped = state[:20] + "AB"[state[20] == "A"] + state[21:]
    for after in (state[:-6], flipped, state + "AAAA", "nonsense", "s1é", state[2:]):
        with pytest.raises(UsageError, match="the state is damaged"):
            clinic.query("17 April 1958", Options(after=after))
    with pytest.raises(UsageError, match="the limit is 16,000"):
        clinic.query("17 April 1958", Options(after="s" * 20_000))


def test_a_long_call_keeps_its_id_and_stays_within_the_limit(clinic):
    first = result = call(clinic, "Nora Whitfield")
    rng = random.Random(0)
    for _ in range(4):
        noise = ["".join(chr(0x4E00 + rng.randrange(9000)) for _ in range(300)) for _ in range(12)]
        result = clinic.query(noise, Options(after=result.state))
        assert len(result.state) <= MAX_STATE_CHARACTERS
    assert decode(result.state).call == decode(first.state).call


def test_options_that_the_catalogue_cannot_meet_are_refused(clinic):
    with pytest.raises(UsageError, match=r'no entry has the field "birthday"\. Ask for one of "text", "dob"'):
        clinic.query("17 April 1958", Options(field="birthday"))
    with pytest.raises(UsageError, match="require is 5"):
        clinic.query("Nora Whitfield", Options(require=5))


@needs_flite
def test_a_spoken_call(clinic, say):
    name = say("this is Nora Whitfield")
    assert matched(call(clinic, name, ("dob", say("the seventeenth of April nineteen fifty eight")))) == "1"
    assert matched(call(clinic, name, ("postcode", say("why oh seven, nine ex ell")))) == "2"
    assert matched(clinic.recognize(say("Michael Osei, the ninth of June nineteen seventy"))) is None
    # The state keeps the name's sound, and not that of the words around it.
    alone, carried = (spoken_name(decode(call(clinic, clip).state)) for clip in (say("Nora Whitfield"), name))
    assert abs(len(phone_string(carried)) - len(phone_string(alone))) <= 2


@needs_flite
def test_a_slight_variant_that_one_spelling_lacks_does_not_choose_between_homophones(tmp_path, say):
    build_catalogue(["Teresa Whitfield", "Theresa Whitfield", "Owen Pritchard"], tmp_path / "people")
    with Recognizer(tmp_path / "people") as people:
        ask = people.recognize(say("tereeza Whitfield")).ask
    assert set(ask.ids) == {"Teresa Whitfield", "Theresa Whitfield"}


@needs_flite
def test_a_spoken_address_is_not_taken_for_one_that_differs_by_a_letter(tmp_path, say):
    build_catalogue(["nora.whitfield@example.org", "rgupta@example.com", "hchen42@example.com"], tmp_path / "mail")
    with Recognizer(tmp_path / "mail") as mail:
        assert matched(mail.recognize(say("nora dot whitfield at example dot org"))) == "nora.whitfield@example.org"
        assert matched(mail.recognize(say("H chen forty two at example dot com"))) == "hchen42@example.com"
        assert matched(mail.recognize(say("S G U P T A at example dot com"))) is None


@needs_flite
def test_a_stream_is_one_dialogue_and_a_complete_reply_ends_its_turn_early(clinic, say):
    replies = ("Owen Pritchard", "the thirtieth of June nineteen seventy four", "Gwen Pritchard")
    chunks = [soundfile.read(say(text), dtype="int16")[0].tobytes() + bytes(3 * 32000) for text in replies]

    def finals(**settings):
        fed = []

        def pieces():
            audio = b"".join(chunks)
            for at in range(0, len(audio), 1600):
                fed.append(at)
                yield audio[at : at + 1600]

        settings = StreamOptions(encoding="pcm16", rate=16000, **settings)
        return [(one, len(fed)) for one in clinic.stream(pieces(), Options(require=2), settings) if one.final]

    early, late = finals(), finals(end_silence_ms=700)
    assert [matched(one) for one, _ in early] == [matched(one) for one, _ in late] == [None, "3", None]
    assert early[1][1] < late[1][1]
