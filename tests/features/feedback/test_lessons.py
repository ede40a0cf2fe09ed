"""The calls here are states made from typed phones, so that each test says exactly what was heard."""

import itertools

import pytest

from phonodex import Entry, Recognizer, build_catalogue, syncing
from phonodex.errors import EntryError, UsageError
from phonodex.features.feedback import factors
from phonodex.features.feedback.confirming import confirm
from phonodex.features.feedback.lessons import lessons, undo
from phonodex.features.feedback.review import review
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import parse_phones
from phonodex.search.dialogue.state import Reply, State, encode, packed_sound
from phonodex.second_pass.typed import typed_scores

STAFF = "id,text,desk\n1,Mnbhao Chtaigh,a\n2,Peter Walsh,b\n3,Nora Walsh,c\n4,Maria Kowalski,d\n"
SAID = "N IY V AH T AY G", "N IY V AA T AY G", "N IH V AH T AY G"
_CALLS = itertools.count()


def state(*replies, call=None):
    sounds = (packed_sound(typed_scores(parse_phones(one))) for one in replies)
    return encode(State(call or str(next(_CALLS)), tuple(Reply("", (), sound, True) for sound in sounds)))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    (folder / "staff.csv").write_text(STAFF)
    build_catalogue(folder / "staff.csv", folder / "staff")
    return folder


@pytest.fixture
def staff(built, tmp_path):
    Catalogue(built / "staff").backup(tmp_path / "staff")
    return Catalogue(tmp_path / "staff")


def teach(staff, said=SAID[:2], id="1"):
    return [confirm(staff, state(one), id) for one in said]


def answer(staff, phones=SAID[0]):
    result = Recognizer(staff.folder).query(phones=phones)
    return result.matches[0].id if result.status == "match" else None


def entries(staff):
    return list(Recognizer(staff.folder).entries())


def test_a_lesson_is_used_once_two_calls_agree_and_undoing_it_leaves_no_trace(staff):
    before = entries(staff)
    assert (teach(staff, SAID[:1])[0].status, answer(staff), entries(staff)) == ("waiting", None, before)
    assert ([one.status for one in teach(staff, SAID[1:])], answer(staff)) == (["used", "used"], "1")
    (lesson,) = lessons(staff)
    assert (lesson.id, lesson.calls, lesson.phones, lessons(staff, "2")) == ("1", 3, SAID[0], [])
    assert undo(staff, lesson.lesson) == lesson
    assert (lessons(staff), entries(staff), teach(staff, SAID[:1])[0].status) == ([], before, "waiting")


def test_short_carriers_inside_a_name_do_not_hide_it(staff):
    Recognizer(staff.folder).upsert([Entry("Ceampiodair", id="5")])
    (outcome,) = teach(staff, ["K AH M P Y UW T ER"], "5")
    assert (outcome.status, outcome.lesson.phones) == ("waiting", "K AH M P Y UW T ER")


def test_one_call_or_one_recording_counts_once(staff):
    assert confirm(staff, state(SAID[0], call="a"), "1").status == "waiting"
    assert confirm(staff, state(SAID[1], call="a"), "1").status == "ignored"
    assert confirm(staff, state(SAID[0], call="b"), "1").status == "ignored"


@pytest.mark.parametrize("wrong", ["JH AO R JH B R AW N", "N IY V AH K EH L IY"])
def test_one_wrong_confirmation_changes_no_entry(staff, wrong):
    before = entries(staff)
    teach(staff, [SAID[0], wrong])
    assert entries(staff) == before
    teach(staff, SAID[1:])
    assert (answer(staff), answer(staff, wrong)) == ("1", None)


@pytest.mark.parametrize(
    ("said", "id"),
    [
        (["P IY T ER W AO L SH", "P IY T AH W AO L SH", "P IY D ER W AA L SH"], "1"),
        (["K AH W AA L S K IY", "K OW W AA L S K IY", "K AH V AA L S K IY"], "1"),
        (["W AO L SH", "W AA L SH", "W EH L SH"], "2"),
    ],
)
def test_what_is_anothers_name_or_a_part_of_it_is_never_learnt(staff, said, id):
    before = entries(staff)
    assert "used" not in {one.status for one in teach(staff, said, id)}
    assert entries(staff) == before


def test_only_the_names_part_is_learnt_from_a_sentence_or_a_call_of_several_turns(staff):
    first = confirm(staff, state(f"AY W UH D L AY K T UW S P IY K T UW {SAID[0]} P L IY Z", "Y EH S P L IY Z"), "1")
    assert first.lesson.phones == SAID[0]
    other = state("AY W UH D L AY K T UW S P IY K T UW DH AH M AE N IH JH ER P L IY Z")
    assert confirm(staff, other, "1").status == "ignored"


@pytest.mark.parametrize(
    "later",
    [
        Entry("Mnbhao Chtaigh", id="9"),
        Entry("Neva", id="9", pronunciations=SAID[0]),
        Entry("Jo Neevatighe", id="9"),
        Entry("Jo Bloggs", id="1"),
    ],
)
@pytest.mark.parametrize("is_named", [False, True])
def test_a_later_namesake_homophone_or_new_name_withholds_a_lesson(staff, later, is_named):
    teach(staff)
    if is_named:
        Recognizer(staff.folder).upsert([later])
    else:
        build_catalogue([one for one in entries(staff) if one.id != later.id] + [later], staff.folder)
    assert (lessons(staff)[0].status, Recognizer(staff.folder).get("1").pronunciations) == ("withheld", ())
    staff.delete(["9"])
    staff.upsert([Entry("Mnbhao Chtaigh", id="1")])
    review(staff)
    assert answer(staff) == "1"


def test_lessons_outlast_sync_and_index_and_go_with_their_entry(staff, tmp_path):
    teach(staff)
    before = lessons(staff)
    (tmp_path / "staff.csv").write_text(STAFF.replace(",a\n", ",z\n"))
    assert syncing.sync(staff.folder, syncing.Origin((str(tmp_path / "staff.csv"),))).changed == 1
    assert (lessons(staff), answer(staff)) == (before, "1")
    build_catalogue(tmp_path / "staff.csv", staff.folder)
    assert (lessons(staff), answer(staff)) == (before, "1")
    staff.delete(["1"])
    assert lessons(staff) == []


def test_lessons_that_wait_are_bounded(staff):
    syllables = "B OY, D AW, G UW, K EY, P AE, F OW, SH IY, Z AA, M ER, L EH, JH AY, TH UH"
    teach(staff, [f"{one} " * 3 for one in syllables.split(", ")])
    assert len(lessons(staff)) == factors.MOST_UNUSED


def test_bad_input_is_named(staff):
    with pytest.raises(UsageError, match="needs the `state`"):
        confirm(staff, "", "1")
    with pytest.raises(UsageError, match="damaged"):
        confirm(staff, state(SAID[0])[:-9], "1")
    with pytest.raises(UsageError, match="no spoken name"):
        confirm(staff, Recognizer(staff.folder).query("neeva").state, "1")
    with pytest.raises(EntryError, match='no entry has the id "7"'):
        confirm(staff, state(SAID[0]), "7")
    with pytest.raises(UsageError, match="no lesson"):
        undo(staff, "abc")
