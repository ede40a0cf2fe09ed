import json
import random

import numpy as np
import pytest

from phonodex import Entry, build_catalogue
from phonodex.errors import UsageError
from phonodex.features.audit.auditing import audit
from phonodex.features.audit.neighbours import FURTHEST, nearest
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import PHONES, format_phones
from phonodex.second_pass.baseforms.distance import edit_costs

PATIENTS = [
    Entry("Jon Smith", id="1", fields={"dob": "1970-01-02", "ward": "east"}),
    Entry("John Smyth", id="2", fields={"dob": "1981-03-04", "ward": "East"}, pronunciations=["JH AA N S M IH TH"]),
    Entry("Mary Lamb", id="3"),
    Entry("Mary Land", id="4"),
    *("Christopher Robinson", "Xhaervys Qhampjuutr", "Will", "Table"),
]


@pytest.fixture
def clinic(tmp_path):
    build_catalogue(PATIENTS, tmp_path / "clinic", search_fields=["dob"], private_fields=["dob"])
    return Catalogue(tmp_path / "clinic")


def ids(findings):
    return [[one.id for one in finding.entries] for finding in findings]


def test_each_kind_is_found_worst_first_and_no_value_is_shown(clinic):
    found = audit(clinic)
    assert (ids(found.pairs), ids(found.guesses)) == ([["1", "2"], ["3", "4"]], [["Xhaervys Qhampjuutr"]])
    assert [(one.kind, one.entries[0].id) for one in found.words] == [("carrier", "Will"), ("word", "Table")]
    assert [one.fields for one in found.pairs] == [("dob",), ()]
    assert found.pairs[0].advice == 'They sound the same. Ask for "dob".'
    assert (found.entries, found.listed, found.left_out) == (8, 7, 0)
    assert not any(value in json.dumps(found.to_json()) for value in ("1970", "1981", "east"))


def test_the_limit_keeps_the_worst_and_a_deleted_entry_is_in_no_pair(clinic):
    found = audit(clinic, 3)
    assert (ids(found.pairs), found.listed, found.left_out) == ([["1", "2"]], 3, 3)
    clinic.delete(["2"])
    assert ids(audit(clinic).pairs) == [["3", "4"]]
    with pytest.raises(UsageError, match="limit"):
        audit(clinic, 0)


def test_an_empty_catalogue_has_no_findings(tmp_path):
    build_catalogue([], tmp_path / "empty")
    assert audit(Catalogue(tmp_path / "empty")).listed == 0


def test_neighbours_one_edit_away_are_those_of_comparing_every_pair(tmp_path):
    rng, strings = random.Random(0), []
    for _ in range(150):
        phones = rng.choices(range(1, len(PHONES)), k=rng.randint(5, 12))
        at = rng.randrange(len(phones))
        strings += [bytes(phones), bytes(phones[:at] + rng.choices(phones, k=rng.randint(0, 1)) + phones[at + 1 :])]
    entries = [Entry("x", id=str(n), pronunciations=[format_phones(one)]) for n, one in enumerate(strings)]
    build_catalogue(entries, tmp_path / "random")
    with Catalogue(tmp_path / "random").snapshot() as snapshot:
        found = nearest(snapshot, lambda: None).costs[[snapshot.number_of(one.id) for one in entries]]
    slow = [np.delete(edit_costs(one, strings), n).min() for n, one in enumerate(strings)]
    assert found == pytest.approx(np.minimum(slow, FURTHEST), abs=1e-3)
