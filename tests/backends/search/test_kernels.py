"""The kernels, driven directly and with every index checked. A bad index ends the process."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.layout import Layout
from lrpdsl.features import lower
from lrpdsl.passes import copy_visits, rewrite
from tests.ir.drawing import draw_model
from tests.properties.working import write_day_spec

ROOT = Path(__file__).parents[3]
SCORES = ("cost", "load", "depot", "time", "count", "rule", "row")


def models():
    with tempfile.TemporaryDirectory() as folder:
        yield from (draw_model(seed, folder) for seed in range(27))
    for folder in "mixed", "operations", "rules", "days":
        for spec in sorted((ROOT / "tests" / "cases" / folder).glob("*.lrp")):
            if "# expect: cost" in spec.read_text(encoding="utf-8"):
                yield rewrite(lower(lrpdsl.load(spec))).then(copy_visits).model


def check_recount(model, seed):
    """After many edits and undos, the running totals are those of a count from nothing."""
    engine = Engine(Layout(model), lambda: False)
    engine.reseed(seed)
    engine.build(engine.layout.customers)
    for _ in range(4):
        engine.anneal(500, hot=5, cold=1, depots_free=True)
        running = engine.snapshot()
        engine.restore(running)
        before, after = (plan.tables["totals"][0] for plan in (running, engine.snapshot()))
        assert [before[name] for name in SCORES] == pytest.approx(
            [after[name] for name in SCORES], rel=1e-9, abs=1e-6
        ), model.source.title
        for visits in (list(order.visits) for order in model.orders if order.shared):
            made = running.tables["visits"]["route"][visits] >= 0
            shares = running.shares[visits][made]
            assert not made.any() or (made[0] and shares.min() > 0), model.source.title
            assert shares.sum() == pytest.approx(float(made.any())), model.source.title


def totals_survive_a_recount():
    for seed, model in enumerate(models()):
        check_recount(model, seed)


def test_a_working_day_of_many_customers_keeps_count(spec_seed, tmp_path):
    problem = lrpdsl.load(write_day_spec(spec_seed, tmp_path, customers=16))
    check_recount(rewrite(lower(problem)).then(copy_visits).model, spec_seed)


def an_index_beyond_the_plan():
    engine = Engine(Layout(next(models())), lambda: False)
    engine.operate(entry.REMOVE, order=np.array([9999]))


def checked(function):
    code = f"from tests.backends.search.test_kernels import *; {function.__name__}()"
    environment = os.environ | {"LRPDSL_CHECK_KERNELS": "1"}
    return subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, text=True
    )


def test_no_move_leaves_its_arrays_or_loses_count():
    run = checked(totals_survive_a_recount)
    assert run.returncode == 0, run.stderr


def test_the_check_catches_a_bad_index():
    run = checked(an_index_beyond_the_plan)
    assert run.returncode != 0
    assert "Traceback" not in run.stderr
