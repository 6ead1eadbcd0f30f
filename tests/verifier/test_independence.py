from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.features import BUILT_IN
from lrpdsl.ir import Model
from lrpdsl.testing import brute_force
from lrpdsl.verifier import verify
from tests.properties.specs import write_spec


@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_the_verifier_lowers_nothing(seed, tmp_path, monkeypatch):
    def lowered(*_, **__):
        pytest.fail("the verifier made a model")

    problem = lrpdsl.load(write_spec(seed, Path(tmp_path)))
    monkeypatch.setattr(Model, "__init__", lowered)
    for feature in BUILT_IN:
        monkeypatch.setattr(feature, "lower", lowered)
    best = brute_force(problem)
    assert best is None or verify(problem, best.plan).valid
