"""Settings that contradict each other, or have no effect, are reported at their line."""

import pytest

from lrpdsl.problem import Diagnostic, SpecError, Variant
from tests.features.specs import spec, table

FACILITY = table("facilities", "id x y; F 1 1")
PLANT = table("plants", "id x y; P 1 1")
DIRECT = "supply direct { rate = 1 }"
TWO = "id x y; A 0 0; B 9 0"


@pytest.mark.parametrize(
    ("arguments", "words", "line"),
    [
        (
            {"each": "latest = 9", "statements": "windows none"},
            "'latest' has no effect under",
            "latest = 9",
        ),
        (
            {"each": "latest = 9, late_fee = 2", "statements": "windows hard"},
            "'late_fee' has no effect",
            "late_fee",
        ),
        ({"statements": "windows hard"}, "the windows have no effect", "windows hard"),
        (
            {"each": "latest = 9, late_fee = 0", "statements": "windows soft"},
            "lateness is free at c1, c2",
            "windows soft",
        ),
        (
            {"each": "earliest = 9, late_cost = 1", "statements": "windows soft"},
            "'late_cost' has no effect",
            "late_cost",
        ),
        (
            {"van": "overtime_after = 9, overtime_cost = 0"},
            "no effect without 'overtime_cost'",
            "overtime_after",
        ),
        ({"van": "speed = 2"}, "'speed' has no effect", "speed"),
        (
            {"van": "latest = 9", "statements": "windows none"},
            "the vehicles' 'latest' has no effect",
            "latest",
        ),
        (
            {"statements": "measure weight", "each": "weight = 1"},
            "no vehicle has a max_weight",
            "measure",
        ),
        (
            {"statements": 'close B\nvehicle bike { depots = "B" }', "depots": TWO},
            "bike is never used",
            "bike",
        ),
        ({"each": "service = 2"}, "'service' has no effect", "service"),
        ({"statements": FACILITY}, "the facilities are never used", "facilities"),
        (
            {"statements": "reload at facilities", "van": "capacity = 5"},
            "no facilities",
            "reload at",
        ),
        ({"statements": "reload at depot"}, "no vehicle has a capacity", "reload at"),
        ({"depot": "reload_time = 2"}, "without 'reload at depot'", "reload_time"),
        ({"statements": PLANT}, "the plants are never used", "plants"),
        (
            {
                "statements": f"{FACILITY}{PLANT}reload at facilities\n{DIRECT}",
                "van": "capacity = 5",
            },
            "its own stock",
            "reload at",
        ),
        (
            {"depot": "closing_cost = 5, existing = false"},
            "'closing_cost' has no effect",
            "closing_cost",
        ),
        (
            {"depot": "existing = true, opening_cost = 5"},
            "'opening_cost' has no effect",
            "opening_cost",
        ),
        (
            {"depot": "min_load = 9, capacity = 8"},
            "min_load of 9 is above its capacity of 8",
            "| A",
        ),
        ({"statements": "vehicle bike { count = 0 }"}, "bike is never used", "bike"),
        (
            {"statements": "vehicle bike { capacity = 3 }"},
            "holds 3, and the smallest order is 4",
            "bike",
        ),
        ({"statements": "open at most 4 depots"}, "no effect on 1 depot", "open at most"),
        (
            {"statements": "open A, B\nopen at most 1 depots", "depots": TWO},
            "2 depots must be open (A, B)",
            "open at most",
        ),
    ],
)
def test_an_ineffective_setting_gets_one_warning_at_its_line(arguments, words, line):
    (warning,) = spec(**arguments).warnings
    assert words in warning.message
    assert line in warning.location.text


@pytest.mark.parametrize(
    ("arguments", "words", "line"),
    [
        ({"van": "overtime_cost = 2"}, "without 'overtime_after'", "overtime_cost"),
        ({"depot": "closing_cost = 5"}, "not existing", "closing_cost"),
        ({"each": "earliest = 9, latest = 8"}, "earliest, 9, after its latest, 8", "| c1"),
        ({"van": "earliest = 9, latest = 8"}, "vehicle van has its earliest", "van"),
        (
            {"van": "returns = false", "statements": "unload at depot"},
            "cannot go with 'unload'",
            "returns",
        ),
        ({"depot": "earliest = 9, latest = 8"}, "depot A has its earliest", "| A"),
        (
            {"each": "earliest = 9, deadline = 8", "statements": "windows soft"},
            "after its deadline",
            "| c1",
        ),
        ({"statements": "supply direct { rate = 1 }"}, "supply needs a plant", "supply"),
        (
            {"statements": "open at least 2 depots\nopen at most 1 depots", "depots": TWO},
            "at least 2",
            "open at",
        ),
    ],
)
def test_a_contradiction_is_an_error_at_its_line(arguments, words, line):
    with pytest.raises(SpecError) as raised:
        spec(**arguments)
    error = raised.value.diagnostics[0]
    assert words in error.message
    assert line in error.location.text


def test_only_the_variants_in_effect_are_attached():
    def names(problem):
        return [variant.name for variant in problem.variants]

    assert names(spec("windows none", depot="unit_cost = 0", each="latest = 5")) == ["routing"]
    limited = spec("windows hard", each="latest = 9", van="max_distance = 20")
    assert names(limited) == ["routing", "max_distance", "windows"]
    assert limited.warnings == ()


def test_an_extensions_check_is_run_and_its_fault_is_named():
    class Fussy(Variant):
        def check(self, problem):
            yield Diagnostic("too few customers", severity="warning")

    class Broken(Variant):
        def check(self, problem):
            return 1 / 0

    assert [warning.message for warning in spec(extensions=[Fussy]).warnings] == [
        "too few customers"
    ]
    with pytest.raises(SpecError, match="'broken': check raised ZeroDivisionError"):
        spec(extensions=[Broken])


def test_an_extension_cannot_have_a_block_without_a_meaning():
    class Unverifiable(Variant):
        def constrain(self, problem, model, block):
            block.cost = 1

    with pytest.raises(SpecError, match="'unverifiable' has a MILP block but no meaning"):
        spec(extensions=[Unverifiable])
