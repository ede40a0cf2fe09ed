import copy
import json
import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest

from phonodex import Match, Options, Result, StreamResult
from phonodex.errors import UsageError
from phonodex.search.results import Ask


def test_a_request_id_is_new_each_time_and_changes_no_comparison():
    first, second = Result(status="no_input"), Result(status="no_input")
    assert first.request_id != second.request_id == second.to_json()["request_id"]
    assert first == second and repr(first) == repr(second) and hash(first) == hash(second)


def test_a_deferred_state_is_made_once_when_read_and_stays_out_of_json():
    made = []
    result = Result(status="no_match", state=lambda: made.append(1) or "s1")
    streamed = StreamResult(**vars(result), final=True, start_s=0, end_s=1, reason=None)
    assert "state" not in result.to_json() and "state" not in streamed.to_json() and not made
    assert result.state == result.state == "s1" and made == [1]
    for same in (streamed, replace(result), copy.deepcopy(result), pickle.loads(pickle.dumps(streamed))):
        assert same.state == "s1" and "state" not in same.to_json()
    assert json.loads(json.dumps(asdict(result)))["state"] == "s1"


def test_json_has_the_optional_fields_only_where_they_are_set():
    match = Match(id="1", text="a", confidence=1, phones="", fields={})
    bare = Result(status="match", matches=(match,), ask=Ask(field="dob", choices=())).to_json()
    assert not {"state", "explanation", "agreement", "slot"} & {*bare, *bare["matches"][0], *bare["ask"]}
    full = Result(status="match", matches=(replace(match, agreement={"text": "agrees"}),), state="s").to_json()
    assert (full["state"], full["matches"][0]["agreement"]) == ("s", {"text": "agrees"})


def test_options_take_numpy_values_as_pythons_own():
    given = Options(
        top=np.int64(3),
        threshold=np.float32(0.5),
        require=np.uint8(2),
        fast=np.True_,
        among=np.array(["a", "b"]),
        where={np.str_("city"): np.array(["Hull"])},
        boost={"a": np.float32(2)},
    )
    plain = Options(
        top=3, threshold=0.5, require=2, fast=True, among=["a", "b"], where={"city": ["Hull"]}, boost={"a": 2.0}
    )
    assert repr(given) == repr(plain)


@pytest.mark.parametrize("given", [{"require": 0}, {"require": 1.5}, {"field": ""}, {"after": b"s"}, {"state": "s"}])
def test_a_bad_option_of_a_turn_is_named(given):
    with pytest.raises(UsageError, match=next(iter(given))):
        Options(**given)
