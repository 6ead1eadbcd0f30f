"""Every method against brute force, on random specs with the features of a working day."""

from tests.properties.test_agreement import check_methods
from tests.properties.working import FEATURES, Day, write_day_spec


def test_each_method_agrees_with_brute_force_on_a_working_day(spec_seed, tmp_path, pytestconfig):
    check_methods(write_day_spec(spec_seed, tmp_path), spec_seed, pytestconfig)


def test_the_first_seeds_draw_every_pair_of_features():
    drawn = [{*Day(seed).variants} & {*FEATURES} for seed in range(40)]
    assert len({(a, b) for own in drawn for a in own for b in own}) == len(FEATURES) ** 2
