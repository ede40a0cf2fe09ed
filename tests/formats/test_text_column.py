import json
import logging

import pytest

from phonodex.errors import EntryError

PEOPLE = ["Ida Marsh", "Tom Reed"]


def table(header, *columns):
    return "\n".join([header, *map(",".join, zip(*columns, strict=True))])


def as_json(content):
    header, *rows = (line.split(",") for line in content.split("\n"))
    return json.dumps([dict(zip(header, row, strict=True)) for row in rows])


JOBS, NUMBERS, FIRST, LAST = ["Engineer", "Sales Manager"], ["101", "102"], ["Ida", "Tom"], ["Marsh", "Reed"]
OTHERS = ["Yellow Harbour", "Night Ferry"]
CHOSEN = [
    table("Employee Name,Title,Ext", PEOPLE, JOBS, NUMBERS),
    table("Title,Staff Member", ["Chief Wizard", "Barista"], PEOPLE),
    table("Title,Who,Department", JOBS, PEOPLE, ["Human Resources", "Front Desk"]),
    table("Title,Patient", ["Mrs", "Mr"], PEOPLE),
    table("Employee First Name,Employee Last Name,Title", FIRST, LAST, JOBS),
    table("Manager Name,Employee Name", OTHERS, PEOPLE),
    table("Who,Ext,Mail", PEOPLE, NUMBERS, ["a@b.example", "c@d.example"]),
    table("Station Name,County,Code", PEOPLE, OTHERS, NUMBERS),
    table("Title,Artist Name", PEOPLE, OTHERS),
    table("Title,Author,Department", PEOPLE, OTHERS, ["Fiction", "Travel"]),
    table("Nombre,Libellé", NUMBERS, PEOPLE),
    table("Name,Surname", PEOPLE, LAST),
    table("Name,Vorname,Titel", LAST, FIRST, ["Dr.", ""]),
    table("NOM,PRENOM,Service", LAST, FIRST, JOBS),
    table("Prénom,Nom de famille", FIRST, LAST),
    table("Nombre,Apellidos", FIRST, LAST),
    table("Cognome,Nome", LAST, FIRST),
    table("Voornaam,Tussenvoegsel,Achternaam", FIRST, ["", ""], LAST),
    table("Imię,Nazwisko", FIRST, LAST),
    table("Förnamn,Efternamn", FIRST, LAST),
    table("Nome completo,Cargo", PEOPLE, JOBS),
]


@pytest.mark.parametrize("form", [str, as_json])
@pytest.mark.parametrize("content", CHOSEN, ids=lambda content: content.split("\n")[0])
def test_the_column_is_chosen_and_named(read, caplog, content, form):
    with caplog.at_level(logging.INFO, "phonodex"):
        assert [(entry.text, entry.id) for entry in read(form(content))] == [(text, text) for text in PEOPLE]
    assert "taken as the text" in caplog.text


@pytest.mark.parametrize("form", [str, as_json])
@pytest.mark.parametrize(
    "content",
    [
        table("Customer Name,Title", PEOPLE, OTHERS),
        table("Who,Title,Ext", PEOPLE, ["Chief Wizard", "Barista"], NUMBERS),
        table("Patient,Doctor", PEOPLE, OTHERS),
        table("Company,Customer Name", OTHERS, PEOPLE),
    ],
)
def test_a_toss_up_stops_and_names_the_flag(read, content, form):
    with pytest.raises(EntryError, match=r'" or ".*--text-column'):
        read(form(content))
    column = content.split(",")[0]
    assert read(form(content), text_columns=column)[0].text == content.split("\n")[1].split(",")[0]


def test_job_titles_are_the_text_only_in_a_list_of_roles(read):
    assert [entry.text for entry in read(table("Title,Ext", JOBS, NUMBERS))] == JOBS
    for header, other in (("Employee Name", ["", ""]), ("Badge No", NUMBERS), ("Who", FIRST)):
        with pytest.raises(EntryError, match=r"job titles.*--text-column"):
            read(table(f"{header},Title,Ext", other, JOBS, NUMBERS))


def test_a_list_may_start_with_a_foreign_header_word(read):
    assert [entry.text for entry in read("Nome\nJuneau", "towns.txt")] == ["Nome", "Juneau"]
    assert [entry.text for entry in read("Nom\nIda Marsh", "people.csv")] == ["Ida Marsh"]


def test_an_alias_column_adds_to_those_that_are_found(read):
    content = "Name,Alias,Maiden,Weight\nIda Marsh,Doc,Ida Cole,2"
    assert read(content, alias_columns="Maiden")[0].aliases == ("Ida Cole", "Doc")
    assert read(content, alias_columns="")[0].aliases == ()


@pytest.mark.parametrize(
    ("content", "aliases"),
    [
        ('Name,Nickname\nRobert Hale Jr.,"Bob, Bobby"', ["Bob", "Bobby", "Bob Hale", "Bobby Hale"]),
        ('Name,Nickname\n"Hale, Robert",Bob', ["Bob", "Bob Hale"]),
        ("Name,Nickname\nRobert Hale,Bob Hale", ["Bob Hale"]),
        ("Name,Nickname\nNew York,Big Apple", ["Big Apple"]),
        ('Name,Alias\nRobert Hale,"Hale, Bob"', ["Hale, Bob"]),
        ("First Name,Last Name,Nickname\nRobert,van Dam,Bob", ["Bob", "Bob van Dam"]),
        ("First Name,Last Name,Phonetic First Name,Phonetic Last Name\nNiamh,Ng,Neev,Ing", ["Neev Ing"]),
        ("First Name,Last Name,Phonetic First Name,Phonetic Last Name\nNiamh,Hale,Neev,", ["Neev Hale"]),
        ("First Name,Last Name,Phonetic First Name,Nickname\nIda,Hale,,", []),
        ("Name,Given Name,Family Name,Given Name Yomi,Family Name Yomi\nIda Ng,Ida,Ng,,Ing", ["Ida Ing"]),
        ("First Name,Last Name,Given Yomi,Surname Yomi\nNiamh,Ng,Neev,Ing", ["Neev Ing"]),
        ('{"name": "Robert Hale", "nickname": ["Bob"]}', ["Bob", "Bob Hale"]),
        ("BEGIN:VCARD\nN:Ng;Ida\nNICKNAME:Di\nX-PHONETIC-LAST-NAME:Ing\nEND:VCARD", ["Di", "Di Ng", "Ida Ing"]),
    ],
)
def test_a_contacts_other_names_are_as_a_caller_says_them(read, content, aliases):
    assert list(read(content)[0].aliases) == aliases
