"""The papers' pipelines, on their own problems and on everyone else's."""

import subprocess
import sys
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.io.generators import generate
from lrpdsl.testing import brute_force
from tests.properties.specs import write_spec

ROOT = Path(__file__).parents[2]
NAMES = [
    "wu2002",
    "ozyurt2007",
    "nikbakhsh2010",
    "setak2014_ga",
    "setak2014_ts",
    "hosseinabadi2017",
]


def solve(problem, pipeline=None, iterations=1000, **options):
    options = {"threads": 1, "time_limit": 600, **options}
    result = lrpdsl.solve(
        problem, method="heuristic", pipeline=pipeline, iterations=iterations, **options
    )
    assert result.faults == ()
    return result


def own_problem(pipeline, **sizes):
    model = pipeline.partition("_")[0]
    return lrpdsl.loads(generate(model, 1, **sizes), uses=[model])


@pytest.mark.parametrize("seed", range(12))
def test_every_pipeline_honours_random_variants(seed, pipelines, tmp_path):
    spec = write_spec(seed, tmp_path)
    spec.write_text(spec.read_text(encoding="utf-8") + pipelines, encoding="utf-8")
    problem = lrpdsl.load(spec)
    plans = [solve(problem, name, 400, seed=seed).plan for name in NAMES]
    assert all(lrpdsl.verify(problem, plan).valid for plan in plans if plan)
    assert any(plans) == bool(solve(problem, "default", 5000).plan)


@pytest.mark.parametrize("name", NAMES)
def test_a_pipeline_finds_the_optimum_of_a_tiny_problem_of_its_paper(name):
    sites = {"facilities": 1} if "setak" in name else {"depots": 3}
    problem = own_problem(name, customers=5, **sites)
    assert solve(problem, name, 5000).cost == pytest.approx(brute_force(problem).cost)


@pytest.mark.parametrize("name", NAMES)
def test_a_pipeline_is_repeatable_on_two_threads(name):
    problem = own_problem(name, customers=30)
    first, second = (solve(problem, name, 3000, threads=2, seed=4) for _ in range(2))
    assert first.plan is not None
    assert first.plan == second.plan


@pytest.mark.parametrize("extension", ["chilled_first", "depot_groups", "fuel"])
def test_every_pipeline_honours_an_extension(extension, pipelines):
    spec = ROOT / "examples" / "extensions" / f"{extension}.lrp"
    text = spec.read_text(encoding="utf-8") + pipelines
    problem = lrpdsl.loads(text, extensions=[spec.with_suffix(".py")])
    costs = [solve(problem, name).cost for name in NAMES]
    assert None not in costs
    assert min(costs) == pytest.approx(brute_force(problem).cost)


@pytest.mark.parametrize("name", sorted({name.partition("_")[0] for name in NAMES}))
def test_a_model_picks_its_own_methods(name):
    defaults = own_problem(name).defaults
    assert defaults.pipeline.startswith(name)
    assert defaults.formulation == name
    assert defaults.bound == (name if name in ("ozyurt2007", "nikbakhsh2010") else None)


def test_the_variable_neighbourhood_search_finds_a_published_optimum():
    spec = ROOT / "tests" / "cases" / "hosseinabadi2017" / "12x5.lrp"
    problem = lrpdsl.load(spec, uses=["hosseinabadi2017"])
    assert solve(problem, iterations=20_000).cost == pytest.approx(387.127, abs=1e-3)


def test_listing_the_stages_does_not_import_numba():
    code = "import sys, lrpdsl.papers.stages; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
