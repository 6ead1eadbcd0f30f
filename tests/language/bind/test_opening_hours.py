"""Opening hours, as people write them."""

import pytest

from lrpdsl.problem import SpecError
from tests.features.specs import spec

SPEED = "travel euclidean { speed = 60 km/h }"
LUNCH = ((480, 720), (840, 1080))


def hours(text, statements=SPEED, **options):
    return spec(statements, each=f'opening_hours = "{text}"', **options).opening_hours.get(1)


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("08:00-12:00, 14:00-18:00", LUNCH),
        ("8:00 \N{EN DASH} 12:00; 14:00\N{EM DASH}18:00;", LUNCH),
        ("14:00-18:00 8:00-12:00", LUNCH),
        ("8am to 12 PM and 2 p.m.-6:00pm", LUNCH),
        ("0800-1200/1400-1800", LUNCH),
        ("8h-12h & 14h00-18h00", LUNCH),
        ("08:00-11:00, 10:00-12:00, 15:00-16:00, 14:00-18:00", LUNCH),
        ("22:00-06:00", ((0, 360), (1320, 1800))),
        ("22:00-30:00", ((1320, 1800),)),
        ("18:00-00:00", ((1080, 1440),)),
        ("00:00-00:00", ((0, 1440),)),
        ("24/7", None),
        ("N/A", None),
    ],
)
def test_spans_are_read_however_they_are_written(text, spans):
    assert hours(text) == spans


def test_plain_numbers_are_taken_as_they_are_only_without_units():
    assert hours("8-12, 14.5-18", "") == ((8, 12), (14.5, 18))
    assert hours("480-720, 840-1080", van="max_duration = 9 h") == LUNCH
    for text in "8-12", "8.30-12.00", "800-1200":
        with pytest.raises(SpecError, match=r"(?s)several ways.*08:00-12:00"):
            hours(text, van="max_duration = 9 h")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("closed", "is not a list of spans"),
        ("08:00", "is not a list of spans"),
        ("Mon 08:00-12:00", "is not a list of spans"),
        ("08:00-12:75", "'12:75', which is not a time of day"),
        ("9-5pm", "only one end"),
        ("9:00-5:00", "before or after noon"),
        ("8:00-12:00, 2:00-6:00", "before or after noon"),
        ("1:00-5:00 pm", "before or after noon"),
        ("60-30", "ends before it starts"),
        ("1-2," * 51, "limit of 50 spans"),
    ],
)
def test_what_is_unclear_is_an_error(text, words):
    with pytest.raises(SpecError, match=words):
        hours(text)


def test_an_error_points_at_its_cell():
    with pytest.raises(SpecError) as caught:
        spec(customers="id x y demand opening_hours; c1 3 0 4 1-9; c2 7 0 5 noon")
    (place,) = (each.location for each in caught.value.diagnostics)
    assert place.text[place.column - 1 :].startswith("noon")


def test_clock_spans_give_the_spec_units_and_windows():
    problem = spec(SPEED, each='opening_hours = "08:00-12:00"')
    assert (problem.clock_times, problem.windows, problem.warnings) == (True, "hard", ())
    with pytest.raises(SpecError, match="there is no speed"):
        hours("08:00-12:00", "")
    (warning,) = spec("windows none", each='opening_hours = "08:00-12:00"').warnings
    assert "'opening_hours' has no effect under 'windows none'" in warning.message
