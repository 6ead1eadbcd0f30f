"""Tiles in place of a whole matrix, on few places with the limits turned down."""

import pickle
import random

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends.bounds.quick import degree
from lrpdsl.io import limits
from lrpdsl.io.roads import tables
from lrpdsl.problem import tiles
from tests.roads.maps import spec, table

ROUNDING = 1e-3  # the engine puts places a step apart at 0, which tiles do not take from it
DEPOTS = {"D": (0, 0), "E": (3.85, 2)}
ONE = "vehicle van { capacity = 25, max_distance = 16, time_cost = 30/h }\n"
MIXED = (
    ONE + "vehicle lorry { capacity = 40, profile = truck, time_factor = 1.5, time_cost = 9/h }\n"
)
PERIODS = ONE + "periods {\n| id |\n| Mon |\n| Tue |\n}\n"


@pytest.fixture
def load(town, monkeypatch):
    """The same spec with all pairs, and with tiles."""

    def load(more, travel="", hub_pairs=0, near=2):
        source = random.Random(0)
        shops = {f"c{n}": (source.uniform(0, 3.9), source.uniform(0, 3.9)) for n in range(250)}
        text = spec(town, shops, travel, more, DEPOTS)
        whole = lrpdsl.loads(text)
        monkeypatch.setattr(limits, "MATRIX_PLACES", 100)
        for name, value in (
            ("NEAR_CELLS", near),
            ("CELLS_AT_ONCE", 1),
            ("MOST_HUB_PAIRS", hub_pairs),
        ):
            monkeypatch.setattr(tables, name, value)
        return whole, lrpdsl.loads(text)

    return load


def kept_share(problem):
    return (problem.travel.of(0).distance_matrix.tiles.index >= 0).mean()


@pytest.mark.parametrize("hub_pairs", [0, 10**6])
def test_every_pair_is_true_when_read_and_the_shared_rule_never_more(load, monkeypatch, hub_pairs):
    monkeypatch.setattr(tiles, "SPARE_TILES", 2)  # so that tiles are forgotten again and again
    whole, tiled = load(MIXED, "scale = 1.1, distance_unit = mi", hub_pairs)
    nodes, pairs = np.arange(252), np.random.default_rng(0).integers(252, size=(2, 40))
    assert kept_share(tiled) < 0.4
    for copy in tiled, pickle.loads(pickle.dumps(tiled)):
        for vehicle, ends in (0, pairs), (1, pairs), (1, (nodes[::30, None], nodes[::30])):
            found, true = (each.travel.arcs(vehicle, *ends) for each in (copy, whole))
            assert np.allclose(found, true, 0, ROUNDING)
    least, lines, true = (
        travel.distances(nodes[:, None], nodes)
        for travel in (tiled.travel, tiled.travel.straight, whole.travel)
    )
    assert (lines <= least).all()
    assert (least <= true + ROUNDING).all()
    assert lines.sum() < least.sum()


def test_no_neighbour_that_the_bound_leaves_out_is_nearer_than_those_it_lists(load, monkeypatch):
    monkeypatch.setattr(degree, "CELLS_AT_ONCE", 0)
    monkeypatch.setattr(degree, "ROAD_NEIGHBOURS", 12)
    (whole, tiled), nodes = load(MIXED), np.arange(2, 252)
    listed, lengths = degree.nearest_neighbours(tiled.travel, nodes, 10)
    true = degree.either_way(whole.travel, nodes[:, None], nodes)
    assert (lengths <= np.take_along_axis(true, listed, 1) + ROUNDING).all()
    np.put_along_axis(true, np.c_[listed, nodes - 2], np.inf, 1)
    assert (lengths[:, -1] <= true.min(axis=1)).all()
    assert lengths[:, -1].mean() > true.min(axis=1).mean() / 2


@pytest.mark.parametrize("more", [ONE, MIXED, PERIODS], ids=["one", "mixed", "periods"])
def test_the_search_prices_its_plan_by_the_roads_and_loses_little(load, more):
    whole, tiled = load(more, hub_pairs=10**6, near=7)
    assert kept_share(tiled) < 0.7
    options = {"method": "heuristic", "iterations": 10_000, "threads": 1}
    best, found = (lrpdsl.solve(problem, **options) for problem in (whole, tiled))
    assert found.faults == ()
    assert lrpdsl.verify(whole, found.plan).cost == pytest.approx(found.cost, abs=10 * ROUNDING)
    assert found.cost < 1.05 * best.cost
    assert 0 < lrpdsl.solve(tiled, method="bound", bound="quick").lower_bound < best.cost


def test_a_type_keeps_away_from_a_place_that_its_tiles_cannot_reach(valley, monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_PLACES", 1)
    fleet = "vehicle van { fixed_cost = 50 }\nvehicle lorry { profile = truck }\n"
    more = table("facilities", {"F": (5, 0)}) + fleet + "reload at facilities"
    problem = lrpdsl.loads(spec(valley, {"far": (4, 0), "beyond": (5.5, -2)}, more=more))
    for method in "heuristic", "milp":
        result = lrpdsl.solve(problem, method=method, iterations=500 if method != "milp" else None)
        assert (result.faults, result.cost) == ((), pytest.approx(50 + 15, rel=0.01))


def test_a_plan_that_is_only_built_is_measured_too(load):
    whole, tiled = load(ONE.replace("16", "99") + "pipeline once = construct")
    found = lrpdsl.solve(tiled, method="heuristic", pipeline="once", iterations=1, threads=1)
    assert lrpdsl.verify(whole, found.plan).cost == pytest.approx(found.cost, abs=10 * ROUNDING)
