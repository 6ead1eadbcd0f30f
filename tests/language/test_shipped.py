"""The models and examples that come with the project."""

from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.features import obstacles
from lrpdsl.language import describe, loads, models
from lrpdsl.language.resources import model_paths
from lrpdsl.run.back_ends import catalog
from tests.language.helpers import BASE

FOLDER = Path(__file__).parents[2] / "examples"
EXAMPLES = [*sorted(FOLDER.glob("*.lrp")), FOLDER / "shops" / "network.lrp"]
EXAMPLES += sorted(FOLDER.glob("rules/*.lrp"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_loads_without_warnings_or_obstacles(path):
    problem = lrpdsl.load(path)
    assert not problem.warnings
    assert not obstacles(problem)


@pytest.mark.parametrize(
    ("spec", "plan", "params"),
    [
        ("shops/network.lrp", "shops/today.csv", {}),
        ("grocery.lrp", "data/grocery_today.csv", {"reassign": False}),
    ],
)
def test_todays_routes_are_a_valid_plan(spec, plan, params):
    assert lrpdsl.verify(lrpdsl.load(FOLDER / spec, params=params), FOLDER / plan).violations == ()


@pytest.mark.parametrize("name", models())
def test_a_model_checks_without_rows(name):
    description = describe(model_paths()[name], catalog=catalog())
    assert description.missing == ("depots", "customers", "a vehicle")
    assert not description.problem.warnings


def test_models_combine():
    places = "".join(f"{table} {{\n|id|x|y|\n|Z|1|1|\n}}\n" for table in ("plants", "facilities"))
    problem = loads(
        BASE + places + "vehicle truck", uses=["lrpstw", "two_echelon", "lrpirf", "p_lrp"]
    )
    assert (problem.windows, problem.supply.vehicle) == ("soft", "truck")
    assert (problem.reload.facilities, problem.opening.at_least) == (True, 2)
