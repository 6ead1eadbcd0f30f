"""Random specs whose every choice Hypothesis makes, so that it can shrink one that fails."""

import tempfile
from pathlib import Path

from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from tests.properties.specs import Draw
from tests.properties.test_agreement import check_methods

REPEATABLE = settings(
    derandomize=True, database=None, deadline=None, phases=[Phase.generate, Phase.shrink]
)


class ShrinkingDraw(Draw):
    def chance(self, probability):
        """Hypothesis shrinks a number towards 0, which must mean "no"."""
        return self.random.random() > 1 - probability


# An odd seed allows operating rules.
DRAWS = st.builds(ShrinkingDraw, st.just(1), st.randoms(use_true_random=False))


@settings(REPEATABLE, max_examples=15)
@given(DRAWS.map(Draw.files))
def test_each_method_agrees_with_brute_force(pytestconfig, files):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        check_methods(Path(folder, "spec.lrp"), 1, pytestconfig)


def test_a_failing_spec_shrinks_to_its_cause():
    smallest = find(DRAWS, lambda draw: draw.windows == "soft", settings=REPEATABLE)
    assert (smallest.variants, smallest.operating) == (["windows"], [])
    assert len(smallest.customers) == len(smallest.depots) == 1
