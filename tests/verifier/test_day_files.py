"""Plan files carry amounts and trips both ways."""

import pytest
from attrs import evolve

from lrpdsl.problem import Shipment, SpecError
from lrpdsl.report.result import Result
from lrpdsl.report.tables import result_tables
from lrpdsl.report.tracing import itinerary
from lrpdsl.verifier import read_plan, verify
from tests.features.specs import spec
from tests.verifier.test_day import SHUTTLE, TWO_DEPOTS, shared


@pytest.fixture
def problem():
    return spec(
        SHUTTLE + "{ capacity = 4 }\nreload at depots", depots=TWO_DEPOTS, each="max_visits = 2"
    )


def table(tmp_path, problem, *lines):
    (path := tmp_path / "plan.csv").write_text("\n".join(lines))
    return read_plan(path, problem)


def test_a_written_plan_reads_back_the_same(problem, tmp_path):
    shipments = Shipment("P", "A", 6.5, 3), Shipment("P", "B", 2.5, 1)
    plan = evolve(shared("A c1:1.5 B c1:2.5", "A c2"), open_depots=("A", "B"), shipments=shipments)
    verdict = verify(problem, plan)
    assert verdict.violations == ()
    result = Result(status="feasible", plan=plan, itinerary=itinerary(problem, verdict))
    assert [row["delivered"] for row in result.stop_rows()] == [1.5, 0, 2.5, 5]
    assert read_plan(result.to_dict(), problem) == plan
    assert table(tmp_path, problem, result_tables(result)["stops.csv"]) == plan


@pytest.mark.parametrize("heading", ["Amount", "delivered"])
def test_a_sheet_gives_amounts_and_opens_the_depots_that_it_names(heading, problem, tmp_path):
    lines = f"route;depot;stop;{heading}", "1;A;c1;1,5", ";;B;", ";;c1;", ";;c2;"
    plan = table(tmp_path, problem, *lines)
    assert plan == evolve(shared("A c1:1.5 B c1 c2"), open_depots=("A", "B"))


def test_a_sheets_own_amounts_are_ignored_where_no_order_is_shared(tmp_path):
    assert table(tmp_path, spec(), "route,stop,amount", "1,c1,$99", "1,c2,paid") == shared(
        "A c1 c2"
    )


def test_a_bad_amount_or_count_of_trips_is_located(problem, tmp_path):
    with pytest.raises(SpecError, match=r"plan.csv:2.*a visit needs a number"):
        table(tmp_path, problem, "route,depot,stop,amount", "1,A,c1,half")
    with pytest.raises(SpecError, match=r"plan.csv:2.*whole number"):
        table(tmp_path, problem, "route,depot,stop,kind,delivered,trips", ",A,P,shipment,9,1.5")
    stops = [{"customer": "c1", "amount": "half"}]
    with pytest.raises(SpecError, match=r"stops\[0\].amount must be a number"):
        read_plan({"routes": [{"depot": "A", "stops": stops}]}, problem)
    shipment = {"plant": "P", "depot": "A", "amount": 9, "trips": -1}
    with pytest.raises(SpecError, match=r"shipments\[0\].trips must be a whole number"):
        read_plan({"routes": [], "shipments": [shipment]}, problem)
