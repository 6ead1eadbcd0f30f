import json

import numpy as np
import pytest

import lrpdsl
from lrpdsl.cli import execute
from lrpdsl.features import obstacles
from lrpdsl.io.generators import RECIPES, generate


@pytest.mark.parametrize("customers", [1, 10, 100])
@pytest.mark.parametrize("name", RECIPES)
def test_a_generated_spec_loads_cleanly_and_counting_finds_no_obstacle(name, customers):
    for seed in range(3):
        problem = lrpdsl.loads(generate(name, seed, customers=customers))
        assert (len(problem.customers), problem.warnings, obstacles(problem)) == (customers, (), [])


@pytest.mark.parametrize("name", RECIPES)
def test_the_seed_decides_the_spec(name):
    def body(seed):
        return generate(name, seed).split("\n\n", 2)[2]

    assert body(1) == body(1) != body(2)


def test_wu_sizes_depots_by_the_demand_and_vans_by_the_depots():
    problem = lrpdsl.loads(generate("wu2002", customers=54, depots=6, filling=0.9))
    capacity = round(problem.customers.demand.sum() / 3)  # 60 places over 20
    assert set(problem.depots.capacity) == {capacity}
    assert problem.vehicles.capacity[0] == round(0.9 * capacity / 2)
    assert list(lrpdsl.loads(generate("wu2002", mix=3)).vehicles.count) == [5, 4, 3]


def test_ozyurt_has_existing_depots_and_customers_on_its_lines():
    problem = lrpdsl.loads(generate("ozyurt2007", existing=2, layout="lines"))
    depots, customers = problem.depots, problem.customers
    assert list(depots.existing) == list(depots.closing_cost > 0) == [True] * 2 + [False] * 3
    assert (np.isin(customers.x, (-50, 50)) | np.isin(customers.y, (-62.5, 0, 62.5))).all()
    assert problem.vehicles.capacity[0] == np.ceil(customers.demand.sum() / 5)


def test_nikbakhsh_keeps_its_ratio_of_capacity_to_demand():
    problem = lrpdsl.loads(generate("nikbakhsh2010", ratio=5))
    ratio = problem.depots.capacity.sum() / problem.customers.demand.sum()
    assert (ratio, problem.windows) == (pytest.approx(5, rel=0.02), "soft")


def test_the_first_line_is_the_command_that_makes_the_spec(capsys):
    assert execute(["generate", "setak2014", "--seed", "4", "--facilities", "2"]) == 0
    text = capsys.readouterr().out
    assert execute([*text.split("\n")[0].split()[2:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["spec"] == text


def test_a_file_is_written_but_never_overwritten(tmp_path):
    target = tmp_path / "spec.lrp"
    assert execute(["generate", "wu2002", "--to", str(target)]) == 0
    assert execute(["generate", "setak2014", "--to", str(target)]) == 2
    assert target.read_text() == generate("wu2002")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("wu2020", "did you mean 'wu2002'?"),
        ("wu2002 --plants 2", "takes no --plants"),
        ("wu2002 --customers 0", "--customers"),
        ("wu2002 --filling nan", "--filling"),
        ("wu2002 --filling 0.5 --mix 2", "cannot go with"),
        ("ozyurt2007 --existing 9", "more than the 5 depots"),
    ],
)
def test_a_bad_request_is_explained(arguments, words, capsys):
    assert execute(["generate", *arguments.split()]) == 2
    assert words in capsys.readouterr().err
