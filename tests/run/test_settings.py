import math

import numpy as np
import pytest

from lrpdsl import SpecError
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.settings import available_cores, settle
from tests.run.fakes import on_a_line


def test_the_caller_wins_over_the_spec_and_the_spec_over_the_defaults():
    problem = on_a_line(1, "solve { time_limit = 5, seed = 3 }")
    settings = settle(problem, catalog(), seed=np.int64(0), method=None)
    assert (settings.time_limit, settings.seed, settings.method) == (5, 0, "all")
    assert settings.threads == available_cores()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "heuristik"}, "did you mean 'heuristic'"),
        ({"pipeline": "defualt"}, "did you mean 'default'"),
        ({"formulation": "x"}, "there is no formulation 'x'; choose from default"),
        ({"bound": "x"}, "there is no bound 'x'"),
        ({"solver": "no_such_solver"}, "no_such_solver"),
        ({"time_limit": 0}, "time limit must be"),
        ({"time_limit": math.nan}, "time limit must be"),
        ({"time_limit": math.inf}, "time limit must be"),
        ({"time_limit": "10"}, "time limit must be"),
        ({"gap": 2}, "0.02 is for 2%"),
        ({"threads": 0}, "threads must be"),
        ({"threads": 1.5}, "threads must be"),
        ({"seed": -1}, "seed must be"),
        ({"iterations": 2**63}, "iterations must be"),
    ],
)
def test_a_bad_setting_is_refused(options, words):
    with pytest.raises(SpecError, match=words):
        settle(on_a_line(1), catalog(), **options)


@pytest.mark.parametrize(("quota", "cores"), [("max 100000", 8), ("150000 100000", 2)])
def test_a_containers_quota_limits_the_cores(quota, cores, tmp_path, monkeypatch):
    (tmp_path / "cpu.max").write_text(quota)
    monkeypatch.setattr("lrpdsl.run.settings.CPU_QUOTA", tmp_path / "cpu.max")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    assert available_cores() == cores
