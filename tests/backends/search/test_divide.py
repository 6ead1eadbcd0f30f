import numpy as np
import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.part_engine import PartEngine
from lrpdsl.backends.search.parts import join, split
from lrpdsl.backends.search.stages import divide, pipelines
from lrpdsl.features import lower
from tests.backends.search.problems import VAN, layout_of, scattered, searched

TIGHT = """
vehicle van { capacity = 40, fixed_cost = 30 }
vehicle lorry { capacity = 70, fixed_cost = 5, count = 7 }
"""
VARIANTS = {
    "limits": {
        "text": TIGHT,
        "depots_with": lambda row: {"capacity": 460, "min_load": 330, "max_vehicles": 11},
    },
    "optional": {
        "text": TIGHT,
        "customers_with": lambda row: {"skip_cost": 9 if row % 4 == 0 else None},
    },
    "rows": {
        "text": TIGHT + "require sum(routes, 1) <= 40\nrequire sum(routes, distance) <= 9000\n",
    },
    "reloads": {
        "text": "vehicle van { capacity = 30, fixed_cost = 30, max_stops = 6 }\n"
        "reload at facilities, depot\nwindows hard",
        "facilities_with": lambda row: {"opening_cost": 5},
        "customers_with": lambda row: {"earliest": 7 * row % 300, "latest": 7 * row % 300 + 200},
    },
}


def annealed(variant, seed):
    """An engine, and a feasible plan in it."""
    layout = layout_of(scattered(customers=160, seed=seed, **VARIANTS[variant]))
    engine = PartEngine(layout, lambda: False)
    engine.build(layout.customers, depots=range(4))
    engine.anneal(4000, 1, 1)
    engine.restore(engine.outcome())
    assert engine.snapshot().penalty == 0
    return engine, engine.snapshot()


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("count", [1, 2, 5, 16])
def test_a_plan_that_is_split_and_joined_is_the_same_plan(variant, count):
    engine, plan = annealed(variant, 0)
    parts = split(engine.layout, plan, engine.row_values, count, np.random.default_rng(count))
    assert len(parts) == count
    assert sorted(np.concatenate([part.customers for part in parts])) == [*engine.layout.customers]
    engine.restore(join(parts, engine.empty))
    joined = engine.snapshot()
    assert (set(joined.routes), joined.unserved) == (set(plan.routes), plan.unserved)
    assert (joined.cost, joined.penalty) == (pytest.approx(plan.cost), 0)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(4))
def test_parts_that_are_improved_apart_join_into_a_cheaper_feasible_plan(variant, seed):
    engine, plan = annealed(variant, seed)
    improved = []
    for part in split(engine.layout, plan, engine.row_values, 3, np.random.default_rng(seed)):
        engine.take_part(part)
        assert engine.part_plan(best=False).penalty == 0
        engine.anneal(3000, 0.3, 0.03, around=part.customers)
        improved.append(evolve(part, plan=engine.part_plan(best=True)))
    engine.restore(join(improved, engine.empty))
    assert engine.snapshot().penalty == 0
    assert engine.snapshot().cost < plan.cost


def test_a_part_is_a_region():
    layout = layout_of(scattered(customers=600, depots=30))
    engine = Engine(layout, lambda: False)
    engine.build(layout.customers, depots=range(30))
    engine.anneal(20_000, 0.3, 0.03)
    for part in split(layout, engine.snapshot(), np.zeros(0), 3, np.random.default_rng(0)):
        assert np.isin(layout.neighbours[part.customers, 1:6], part.customers).mean() > 0.8


def divided(text=VAN, threads=1, **columns):
    text += "\npipeline mine = locate -> divide(customers = 50)"
    problem = scattered(text, customers=160, **columns)
    return searched(problem, 20_000, pipeline="mine", threads=threads)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_stage_gives_a_verified_plan_and_the_same_one_each_time(variant, monkeypatch):
    monkeypatch.setattr(divide, "Anneal", None)  # it must not fall back
    first = divided(threads=2, **VARIANTS[variant])
    assert first.status == "feasible"
    assert divided(threads=2, **VARIANTS[variant]).plan == first.plan


def test_a_start_that_needs_another_depot_is_mended_before_it_is_divided():
    class Starve(lrpdsl.Stage):
        fields = [lrpdsl.Field("stage", "share", float, 0.0)]

        def run(self, search):
            for depot in 1, 2, 3:
                search.plan.close(depot)
            search.plan.keep()
            assert not search.plan.feasible

    def cost(stages):
        text, limits = f"{VAN}pipeline mine = {stages}", lambda row: {"capacity": 900}
        problem = scattered(text, 160, extensions=[Starve], depots_with=limits)
        return searched(problem, 20_000, pipeline="mine").cost

    assert cost("starve -> divide(customers = 50)") < 0.9 * cost("construct")


def test_parts_that_each_want_more_of_a_row_stay_within_it_together():
    def improved(text):
        layout = layout_of(scattered(text, customers=160))
        engine = PartEngine(layout, lambda: False)
        engine.build(layout.customers, depots=range(4))
        random, parts = np.random.default_rng(0), []
        for part in split(layout, engine.snapshot(), engine.row_values, 3, random):
            engine.take_part(part)
            engine.anneal(3000, 0.3, 0.03, around=part.customers, large=True)
            parts.append(evolve(part, plan=engine.part_plan(best=True)))
        engine.restore(join(parts, engine.empty))
        return engine.snapshot()

    dear = "vehicle van { capacity = 60, fixed_cost = 500 }\nrequire sum(routes, 1) >= "
    assert len(improved(dear + "1").slots) < 29
    held = improved(dear + "29")
    assert (len(held.slots), held.penalty) == (29, 0)


@pytest.mark.parametrize("supply", ["direct", "routed by truck", "shuttled by truck"])
def test_a_supplied_plan_is_divided_among_the_threads(supply, monkeypatch):
    monkeypatch.setattr(divide, "Anneal", None)
    truck = "vehicle truck { capacity = 900 }\n" * (supply != "direct")
    text, plants = f"{VAN}{truck}supply {supply}", lambda row: {"capacity": 900}
    assert divided(text, threads=2, plants_with=plants).status == "feasible"


def test_the_default_pipeline_divides_a_large_problem():
    def names(customers):
        return [
            stage.name for stage in pipelines.stages_of(lower(scattered(VAN, customers)), "default")
        ]

    assert names(1501) == ["locate", "divide", "relocate", "divide"]
    assert "divide" not in names(1500)
