import pytest
from attrs import evolve

from lrpdsl.ir import Order
from lrpdsl.papers.bounds import BOUNDS
from lrpdsl.problem import LeftOutError
from tests.backends.bounds.helpers import case, lowered, prove, scattered
from tests.ir.meaning import ModelLink

PAPERS = ["ozyurt2007", "nikbakhsh2010"]


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize(
    "name", ["core/tight_depots.lrp", "core/zero_demand_twins.lrp", "mixed/02.lrp"]
)
def test_no_step_is_above_the_optimum(paper, name):
    problem, optimum = case(name)
    assert 0 < prove(problem, paper, patience=600).bound <= optimum + 1e-3


@pytest.mark.parametrize("paper", PAPERS)
def test_the_ascent_raises_the_bound(paper):
    problem = scattered(15)
    optimum, link = prove(problem).best.cost, prove(problem, paper, patience=1500)
    assert max(1.01 * link.bounds[0], 0.7 * optimum) < link.bound <= optimum


def test_nikbakhsh2010_pays_for_direct_supply():
    problem, optimum = case("variants/split_supply.lrp")
    assert 0.8 * optimum < prove(problem, "nikbakhsh2010", patience=600).bound <= optimum + 1e-3


@pytest.mark.parametrize(
    ("paper", "name", "cause"),
    [
        ("ozyurt2007", "variants/leave_late.lrp", "windows"),
        ("ozyurt2007", "variants/split_supply.lrp", "supply direct"),
        ("nikbakhsh2010", "variants/multi_trip.lrp", "reload at"),
        ("nikbakhsh2010", "variants/shared_supply_tour.lrp", "supply routed"),
    ],
)
def test_what_a_paper_does_not_cover_is_refused_by_name(paper, name, cause):
    with pytest.raises(LeftOutError, match=cause):
        prove(case(name)[0], paper)


@pytest.mark.parametrize("paper", PAPERS)
def test_what_would_make_the_forest_too_dear_is_refused(paper):
    model = lowered(scattered(4))
    order = Order("a parcel", tuple(model.customers[:2]), required=True)
    model = evolve(model, orders=(order,), stations=range(7, 8))
    with pytest.raises(LeftOutError, match="stations, alternative visits"):
        BOUNDS[paper].run(model, ModelLink(model))
