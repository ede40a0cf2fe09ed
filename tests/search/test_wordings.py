"""What callers say, typed: that takes the same search as speech, and hangs on no acoustic model."""

import pytest
from command import phonodex

from phonodex import Entry, Options, Pronunciation, Recognizer, Rules, build_catalogue
from phonodex.errors import UsageError

TEXTS = [
    *("Dr. Victor Hale", "Michael Brown", "Mark Brown", "Peggy Olsen", "Oscar James Barber", "John Smith"),
    *("Jason Hunter Jr.", "Nora Keane", "Nora Dean", "Peter Walsh", "Acme Widgets Ltd", "The Unbroken", "Broken"),
    *("Premier Inn Skipton", "Hilton Garden Inn Leeds City Centre", "Leeds", "London Heathrow Airport"),
    *("Warfarin 7.5 mg", "Warfarin 10 mg", "Ramipril 5 mg", "Garage Socket 1", "Garage Socket 2", "Garage Socket 21"),
    *("Night Ferry", "Night Ferry Part II", "NTV 6 HD", "NTV 16", "WAMU 88.5 FM", "WFMU", "03 - Winter Song"),
    *("Winter Sun", "BA 249", "Will Young", "Bill Gates", "Codeine"),
]
STAFF = [
    Entry("Dr. Anna Banks", id="17", fields={"Phone": "0113 496 0001", "City": "Leeds", "Team": "Radiology"}),
    Entry("Theodore Banks", id="40", fields={"Phone": "0113 496 0002", "City": "Hull", "Team": "Radiology"}),
    Entry("Ida Marsh", id="1", fields={"Phone": "0113 496 0003", "City": "York", "Team": "Radiology"}),
    Entry("Ida Marsh", id="2", fields={"Phone": "0113 496 0004", "City": "York", "Team": "Pharmacy"}),
    Entry("Omar Haddad", id="3", fields={"Phone": "0113 496 0005", "City": "York", "Team": "Payroll"}),
]


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    build_catalogue(TEXTS, folder := tmp_path_factory.mktemp("listed"))
    return Recognizer(folder)


@pytest.fixture
def staff(tmp_path):
    build_catalogue(STAFF, tmp_path / "staff", search_fields=["team"])
    return Recognizer(tmp_path / "staff")


def found(recognizer, text, **options):
    result = recognizer.query(text, Options(**options))
    return result.matches[0].id if result.status == "match" else None


@pytest.mark.parametrize(
    ("said", "text"),
    [
        ("Hale", "Dr. Victor Hale"),
        ("victor hale", "Dr. Victor Hale"),
        ("Smith, John", "John Smith"),
        ("Skipton Premier Inn", "Premier Inn Skipton"),
        ("hilton garden inn", "Hilton Garden Inn Leeds City Centre"),
        ("Leeds", "Leeds"),
        ("unbroken", "The Unbroken"),
        ("Oscar Barber", "Oscar James Barber"),
        ("Jason Hunter", "Jason Hunter Jr."),
        ("Acme", "Acme Widgets Ltd"),
        ("Mister John F Smith", "John Smith"),
        ("John Paul Smith", "John Smith"),
        ("Mike Brown", "Michael Brown"),
        ("Margaret Olsen", "Peggy Olsen"),
        ("I'd like Leeds, please", "Leeds"),
        ("could you put me through to Mike Brown about my order", "Michael Brown"),
        ("what is Nora Keane's number", "Nora Keane"),
        ("Nora Keane, no wait, Peter Walsh", "Peter Walsh"),
        ("Peter Walsh, not Nora Keane", "Peter Walsh"),
        ("warfarin ten", "Warfarin 10 mg"),
        ("night ferry two", "Night Ferry Part II"),
        ("N T V six", "NTV 6 HD"),
        ("W A M U", "WAMU 88.5 FM"),
        ("winter song", "03 - Winter Song"),
        ("bravo alpha two four nine", "BA 249"),
        ("I'd like the number four Walsh", "Peter Walsh"),
        ("Doctor Hale", "Dr. Victor Hale"),
        ("ramipril five milligram", "Ramipril 5 mg"),
        ("can I speak to Will please", "Will Young"),
    ],
)
def test_a_wording_finds_its_entry(listed, said, text):
    assert found(listed, said) == text


@pytest.mark.parametrize(
    "said",
    [
        *("Robert Olsen", "please call Jane Smith", "John Peterson", "Oscar Henry Barber", "Jason Hunter Senior"),
        *("warfarin two milligrams", "warfarin ten micrograms", "warfarin five milligrams", "garage socket nine"),
        *("garage socket twenty", "garage socket thirty two", "kitchen socket two", "night ferry four"),
        *("Nora Keane, no wait, Tim Baker", "what time do you close on Saturday"),
        *("bravo delta two four nine", "codeine two", "five", "ten milligrams", "Nora Keane, no wait"),
        *("I will call back", "I'd like to pay my bill"),
    ],
)
def test_a_near_miss_is_no_match(listed, said):
    result = listed.query(said)
    assert (result.status, result.ask) == ("no_match", None)


def test_the_listed_strengths_are_the_guesses(listed):
    assert {one.text for one in listed.query("warfarin two milligrams").matches[:2]} == {*TEXTS[17:19]}


def test_an_amount_alone_answers_a_question(listed):
    assert found(listed, "ten milligrams", among=listed.query("warfarin").ask.ids) == "Warfarin 10 mg"


def test_whole_takes_nothing_else(listed):
    assert found(listed, "John Smith", whole=True) == "John Smith"
    assert [found(listed, said, whole=True) for said in ("Smith", "Hale Victor", "please dial John Smith")] == [
        None
    ] * 3


def test_a_part_of_several_asks_and_the_reply_settles_it(staff):
    result = staff.query("Banks", Options(top=2))
    assert result.status == "no_match" and {one.id for one in result.matches} == {*result.ask.ids} == {"17", "40"}
    assert [(one.said, one.start_s) for one in result.matches] == [("banks", None)] * 2
    assert result.matches[0].confidence == result.matches[1].confidence == pytest.approx(0.5, abs=0.1)
    assert (result.ask.field, sorted(result.ask.choices)) == ("City", ["Hull", "Leeds"])
    replies = ("Hull", "the one in Leeds", "Anna", "York", "Ida Marsh")
    assert [found(staff, reply, among=result.ask.ids) for reply in replies] == ["40", "17", "17", None, None]
    assert staff.query("Banks", Options(threshold=0.1)).status == "no_match"
    assert len(staff.query("Banks", Options(top=1)).ask.ids) == 2


def test_namesakes_still_match_and_gain_a_question(staff):
    result = staff.query("Ida Marsh")
    assert result.status == "match" and (result.ask.field, sorted(result.ask.ids)) == ("Team", ["1", "2"])
    assert "ask" in result.to_json() and "ask" not in staff.query("Omar Haddad").to_json()


def test_a_search_field_may_be_added_and_must_agree(staff):
    said = ("Ida Marsh in Pharmacy", "radiology Marsh", "Ida Marsh in Payroll", "Omar Haddad in Radiology")
    assert [found(staff, one) for one in said] == ["2", "1", None, None]
    assert staff.query("Ida Marsh in Pharmacy").ask is None


def test_an_ask_lists_all_who_fit_unless_they_are_too_many_to_search_among(tmp_path):
    people = [Entry(f"{('Ann', 'Omar')[n % 2]} Smith", id=str(n), fields={"City": "Hull"}) for n in range(1200)]
    build_catalogue([*people, Entry("Zoe Smith", id="zoe")], tmp_path)
    smiths, anns = Recognizer(tmp_path), {str(n) for n in range(0, 1200, 2)}
    result = smiths.query("Smith")
    assert (result.status, result.ask.field, result.ask.ids, len(result.matches)) == ("no_match", "text", (), 5)
    assert found(smiths, "Smith, Zoe") == "zoe"
    for said in ("Ann Smith", "Smith Ann", "please call Ann Smith", "Ann"):
        assert set(smiths.query(said).ask.ids) == anns


def test_filters_extras_boosts_and_writes_apply_to_parts(staff):
    assert found(staff, "Banks", where={"City": "Hull"}) == "40"
    assert found(staff, "Banks", boost={"17": 100}) == "17"
    assert found(staff, "ring Bob for me", extra=[Entry("Robert Quill", id="x")]) == "x"
    assert found(staff, "Banks", extra=[Entry("Anna Quill", id="17")]) == "40"
    staff.upsert([Entry("Elizabeth Vane", id="40", fields={"Team": "Catering"})])
    said = ("Banks", "Liz", "Vane in catering", "Theodore")
    assert [found(staff, one) for one in said] == ["17", "40", "40", None]
    staff.delete(["40"])
    assert found(staff, "Vane") is None


def test_enrolments_and_rules_apply_inside_a_sentence(tmp_path):
    taught = Entry("Xiomara", pronunciations=[Pronunciation("F L AE M B ER T", enrolled=True)])
    build_catalogue([taught, "Marcus Carter", "Ann Cater"], tmp_path)
    people = Recognizer(tmp_path)
    assert found(people, "please call Flambert") == "Xiomara"
    plain, ruled = (
        people.query(None, Options(rules=one), phones="K AA T AH") for one in (None, Rules.load("non-rhotic"))
    )
    assert (ruled.status, ruled.matches[0].id) == ("match", "Marcus Carter")
    assert ruled.matches[0].confidence > plain.matches[0].confidence


def test_the_command_line(tmp_path):
    (tmp_path / "staff.csv").write_text("Id,Name,City\n17,Anna Banks,Leeds\n40,Theo Banks,Hull\n41,Ida Marsh,Hull\n")
    index, at = ("index", tmp_path / "staff.csv"), ("--catalogue", tmp_path / "staff")
    assert '"Town"' in phonodex(*index, *at, "--search-field", "Town", code=2).err
    phonodex(*index, *at, "--search-field", "City")
    assert phonodex("info", *at, "--json").json[0]["search_fields"] == ["City"]
    assert "Ask which City" in phonodex("query", "Banks", *at).out
    for among in (("Hull", "--among", 17, 40), ("--among", 17, "--among", 40, "Hull"), ("--among", 17, 40, "Hull")):
        (result,) = phonodex("query", *among, *at, "--json").json
        assert (result["status"], result["matches"][0]["id"]) == ("match", "40")
    assert phonodex("query", "Marsh", "--whole", *at, "--json").json[0]["status"] == "no_match"


def test_a_lone_extra_is_not_read_letter_by_letter(tmp_path):
    (path := tmp_path / "more.txt").write_text("Leeds\nYork\n")
    given = (Entry("Leeds"), "Leeds", path, str(path))
    assert [[one.text for one in Options(extra=extra).extra] for extra in given] == [["Leeds"]] * 2 + [
        ["Leeds", "York"]
    ] * 2


def test_among_takes_ids():
    assert Options(among="17").among == ("17",)
    for bad in ([17], ["1"] * 1001):
        with pytest.raises(UsageError, match="among"):
            Options(among=bad)


@pytest.mark.parametrize("said", ["warfarin ten grams", "I need warfarin ten micrograms please", "ramipril milligrams"])
def test_a_strength_is_not_taken_with_another_unit_or_no_number(listed, said):
    assert found(listed, said) is None
