"""Every method against brute force, on random specs with periods and sizes."""

from tests.properties.studies import FEATURES, PlainStudy, write_study
from tests.properties.test_agreement import check_methods


def test_each_method_agrees_with_brute_force_on_a_study(spec_seed, tmp_path, pytestconfig):
    check_methods(write_study(spec_seed, tmp_path), spec_seed, pytestconfig)


def test_the_first_seeds_draw_every_pair_of_features():
    drawn = [[*filter(PlainStudy(seed).has, FEATURES)] for seed in range(40)]
    assert len({(a, b) for own in drawn for a in own for b in own}) == len(FEATURES) ** 2
