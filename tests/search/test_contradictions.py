"""An entry must account for every word near it. Each kind of contradiction stands beside a request that agrees."""

import pytest

from phonodex import Entry, Options, Recognizer, build_catalogue

LISTS = {
    "staff": [
        Entry("Irene Falk", fields={"Group": "Accounts"}),
        Entry("Tomas Reyes", fields={"Group": "Security"}),
        Entry("Dr. Nadia Keane", fields={"Group": "Oncology"}),
        Entry("Brian Keane", fields={"Group": "Security"}),
        Entry("Linda Forbes", fields={"Group": "Accounts"}),
        Entry("Kathleen Forbes", fields={"Group": "Accounts"}),
        Entry("Robert Allen", fields={"Group": "Legal"}),
        Entry("Alan Roberts", fields={"Group": "Legal"}),
        Entry("Vera Stroud", aliases=["Vera Claire Stroud"]),
    ],
    "shop": [
        *("Fanta 2liter", "Sprite 1liter", "Shreddies Cereal Frosted - 16 Oz", "Energizer Battery AA - 8 Count"),
        *("Carling 16oz can", "Olive Oil 500ml", "Jacobs Cream Crackers 200g", "Jacobs Cream Crackers 300g"),
        *("Calpol Syrup (100 ml)", "Calpol Syrup 200 ml"),
    ],
    "songs": [
        Entry("Glass Harbour", fields={"Group": "The Night Owls"}),
        Entry("Winter Orchard", fields={"Group": "Greta Lund"}),
        Entry("Slow Train", fields={"Group": "Prince"}),
        Entry("Copper Sky", fields={"Group": "Prince"}),
        Entry("The Frog Prince", fields={"Group": "Greta Lund"}),
    ],
    "corners": ["Alder Rd & 6th Ave", "Alder Ln & 12th Ave", "Quarry St & 12th Ave", "Quarry Rd / 12th St"],
}


@pytest.fixture(scope="module")
def lists(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lists")
    for name, entries in LISTS.items():
        build_catalogue(entries, folder / name, search_fields=["Group"] if name in ("staff", "songs") else [])
    return {name: Recognizer(folder / name) for name in LISTS}


@pytest.mark.parametrize(
    ("name", "agreeing", "text", "twin", "unexplained"),
    [
        ("staff", "Irene Falk in accounts", "Irene Falk", "Irene Falk in security", "security"),
        ("staff", "get me Irene Falk from accounts", "Irene Falk", "get me Irene Falk from catering", "catering"),
        ("staff", "Irene Falk who is in accounts", "Irene Falk", "Irene Falk who is in legal", "legal"),
        ("staff", "Irene Falk promised to ring", "Irene Falk", "Irene Falk, catering, about my order", "catering"),
        ("staff", "call Tomas Reyes", "Tomas Reyes", "call Hugo Reyes", "hugo"),
        ("staff", "Vera Claire Stroud", "Vera Stroud", "Vera Jane Stroud", "jane"),
        ("staff", "Tomas Reyes, thanks", "Tomas Reyes", "Tomas Reyes the third", "third"),
        ("shop", "a Fanta please", "Fanta 2liter", "a diet Fanta please", "diet"),
        ("shop", "Fanta, um, the two liter one", "Fanta 2liter", "Fanta, um, the diet one", "diet"),
        ("shop", "frosted Shreddies", LISTS["shop"][2], "honey Shreddies", "honey"),
        ("shop", "double A Energizer batteries", LISTS["shop"][3], "triple A Energizer batteries", "triple"),
        ("shop", "replenish olive oil", "Olive Oil 500ml", "some olive oil spray", "spray"),
        ("shop", "we adore olive oil", "Olive Oil 500ml", "infused olive oil", "infused"),
        ("shop", "what is the Fanta's price", "Fanta 2liter", "children's Fanta", "children"),
        ("staff", "Tomas Reyes's number", "Tomas Reyes", "Tomas Reyes's wife", "wife"),
        ("shop", "some olive oil", "Olive Oil 500ml", "some sesame oil", "sesame"),
        ("shop", "Carling sixteen ounce cans", "Carling 16oz can", "Carling twelve ounce cans", "twelve"),
        ("songs", "play Glass Harbour by the Night Owls", "Glass Harbour", "play Glass Harbour by Greta Lund", "lund"),
        ("songs", "Winter Orchard by Lund", "Winter Orchard", "Winter Orchard by the band Foxglove", "foxglove"),
        ("corners", "Alder and sixth", "Alder Rd & 6th Ave", "Alder and sixteenth", "sixteenth"),
    ],
)
def test_a_twin_that_differs_in_one_thing_is_refused(lists, name, agreeing, text, twin, unexplained):
    result = lists[name].query(agreeing)
    assert (result.status, result.ask, result.matches[0].text) == ("match", None, text)
    assert result.matches[0].unexplained == ()
    result = lists[name].query(twin, Options(top=10))
    assert (result.status, result.ask) == ("no_match", None)
    assert unexplained in next(one for one in result.matches if one.text == text).unexplained


@pytest.mark.parametrize(
    ("name", "said", "text"),
    [
        ("staff", "Forbes Linda", "Linda Forbes"),
        ("staff", "Allen Robert", "Robert Allen"),
        ("staff", "well, doctor Keane", "Dr. Nadia Keane"),
        ("staff", "Irene Falk in acconuts", "Irene Falk"),
        ("shop", "Jacobs cream crakers three hundred grams", "Jacobs Cream Crackers 300g"),
    ],
)
def test_the_entry_that_accounts_for_most_wins(lists, name, said, text):
    result = lists[name].query(said)
    assert (result.status, result.ask, result.matches[0].text) == ("match", None, text)


@pytest.mark.parametrize(
    ("name", "said", "ids"),
    [
        ("songs", "play some Prince", {"Slow Train", "Copper Sky", "The Frog Prince"}),
        ("corners", "Quarry and twelfth", {"Quarry St & 12th Ave", "Quarry Rd / 12th St"}),
        ("shop", "Calpol syrup", {"Calpol Syrup (100 ml)", "Calpol Syrup 200 ml"}),
        ("shop", "Jacobs crackers", {"Jacobs Cream Crackers 200g", "Jacobs Cream Crackers 300g"}),
    ],
)
def test_all_who_fit_are_asked_about(lists, name, said, ids):
    result = lists[name].query(said)
    assert (result.status, set(result.ask.ids)) == ("no_match", ids)


def test_a_cheap_threshold_does_not_let_a_contradiction_through(lists):
    assert lists["staff"].query("Irene Falk in security").matches[0].confidence < 0.1
