"""Every method against brute force, on random specs with the features of a working day."""

import re
from itertools import count

import lrpdsl
from lrpdsl.problem import SpecError
from lrpdsl.testing import brute_force
from tests.properties.test_agreement import check_methods
from tests.properties.working import FEATURES, Day, write_day_spec


def test_each_method_agrees_with_brute_force_on_a_working_day(spec_seed, tmp_path, pytestconfig):
    check_methods(write_day_spec(spec_seed, tmp_path), spec_seed, pytestconfig)


def test_the_first_seeds_draw_every_pair_of_features():
    drawn = [{*Day(seed).variants} & {*FEATURES} for seed in range(40)]
    assert len({(a, b) for own in drawn for a in own for b in own}) == len(FEATURES) ** 2


def test_each_method_agrees_with_brute_force_on_a_day_with_rules(spec_seed, tmp_path, pytestconfig):
    # The step spreads few seeds over all the templates.
    specs = (write_day_spec(seed, tmp_path, ruled=True) for seed in count(7 * spec_seed, 1000))
    check_methods(next(filter(can_be_tried, specs)), spec_seed, pytestconfig)


def can_be_tried(spec):
    """Some rules have no exact form on such a day, or none for brute force."""
    try:
        brute_force(lrpdsl.load(spec))
    except SpecError as error:
        if not re.search("cannot be solved exactly|cannot share orders", str(error)):
            raise
        return False
    return True
