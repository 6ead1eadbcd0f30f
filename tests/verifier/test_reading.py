"""Plans from JSON."""

import json

import pytest

from lrpdsl.problem import Shipment, SpecError
from lrpdsl.verifier import read_plan
from tests.features.specs import plan, spec

STOPS = [{"customer": "c1", "start": 3}, {"facility": "F"}, {"customer": "c2"}]
ROUTE = {"depot": "A", "vehicle": "van", "stops": STOPS}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plan_needs_only_the_keys_that_apply(tmp_path, encoding):
    document = {"routes": [ROUTE], "shipments": [{"plant": "P", "depot": "A", "amount": 9}]}
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(document), encoding)
    expected = plan("A c1 F c2", shipments=(Shipment("P", "A", 9.0),))
    assert read_plan(path) == read_plan(document) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"routes": [\n}', "plan.json:2:1: the plan is not valid JSON"),
        ("[]", "must be an object"),
        ('{"route": []}', "has no 'routes'"),
        ('{"type": "FeatureCollection"}', "this is a map, not a plan"),
        ('{"routes": 3}', "routes must be a list"),
        (json.dumps({"routes": [ROUTE | {"stops": ["c1"]}]}), "routes[0].stops[0] must name one"),
        (json.dumps({"routes": [ROUTE | {"depot": None}]}), "routes[0].depot must be an id"),
        ('{"routes": [], "shipments": [{"amount": NaN}]}', "amount must be a number"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_plan_is_an_error_that_says_where(tmp_path, text, words):
    path = tmp_path / "plan.json"
    path.write_text(text)
    with pytest.raises(SpecError) as raised:
        read_plan(path)
    assert words in str(raised.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SpecError, match="nowhere"):
        read_plan(tmp_path / "nowhere.json")


def test_a_plan_need_not_name_the_only_vehicle_or_have_routes_if_it_skips_everyone():
    route = {"depot": "A", "stops": [{"customer": "c1"}]}
    assert read_plan({"routes": [route]}, spec()) == plan("A c1")
    with pytest.raises(SpecError, match="has no 'vehicle'"):
        read_plan({"routes": [route]}, spec("vehicle bike {}"))
    assert read_plan({"unserved": ["c1", "c2"]}) == plan(unserved=("c1", "c2"))


def test_a_tables_sequence_numbers_give_the_order_of_its_stops(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("route,stop,Sequence\n1,c1,10\n1,c2,9\n")
    assert read_plan(path, spec()) == plan("A c2 c1")
    path.write_text("route,stop,Sequence\n1,c1,10\n1,c2,\n")
    with pytest.raises(SpecError, match=r"plan\.csv:3.*needs a number"):
        read_plan(path, spec())
