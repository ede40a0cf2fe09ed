"""The generated requests have true labels, and the test part shares nothing with the parts that are fitted on."""

import difflib
import re
from dataclasses import fields

from phonodex.training.corpus.requests import pairs, requests
from phonodex.training.corpus.requests.listing import listing
from phonodex.training.corpus.requests.words import words


def used(attribute, *parts):
    return {getattr(request, attribute) for part in parts for request in requests(part)}


def listed_words(part):
    found = words(part)
    goods = [word for one in found.categories for word in (*one.products, *one.brands, *one.varieties)]
    lists = (found.forenames, found.surnames, found.departments, found.adjectives, found.nouns, found.verbs)
    return {word for some in (*lists, found.streets, found.towns, found.nicknames.values(), goods) for word in some}


def test_the_test_part_shares_no_voice_template_or_word():
    assert used("voice", "test") & used("voice", "fit", "tune") == {""}
    assert used("template", "test") & used("template", "fit", "tune") == {"{}"}
    assert listed_words("test") & (listed_words("fit") | listed_words("tune")) == set()


def test_a_twin_differs_from_its_request_in_its_words_alone():
    found = requests("tune")
    same = {one.name for one in fields(pairs.Request)} - {"text", "right_ids", "kind", "is_twin"}
    for request, twin in zip(found[::2], found[1::2], strict=True):
        assert request.source_id in request.right_ids
        assert (request.is_twin, twin.is_twin, twin.right_ids) == (False, True, ())
        assert all(getattr(request, name) == getattr(twin, name) for name in same)
        edits = difflib.SequenceMatcher(None, request.text.split(), twin.text.split()).get_opcodes()
        assert 1 <= sum(tag != "equal" for tag, *_ in edits) <= 2


def test_no_listed_person_has_every_word_of_a_twin():
    """This reads the entries as they are written, where the generator reads their slots."""

    def bag(text):
        return set(re.findall("[a-z]+", text.lower()))

    people = [bag(f"{one.text} {one.fields['Department']}") for one in listing("tune-staff-400").entries]
    links = bag("in from of the department at who is uh doctor professor mister miss")
    alone = [one for one in requests("tune") if one.catalogue == "tune-staff-400" and one.template == "{}"]
    plain = [one for one in alone[::2] if not one.error and one.kind != "nickname"]
    assert len(plain) > 10
    assert all(any(bag(one.text) - links <= person for person in people) for one in plain)
    assert not any(bag(one.text) - links <= person for one in alone[1::2] for person in people)


def test_the_requests_are_the_same_each_time():
    assert requests.__wrapped__("tune") == requests("tune")
