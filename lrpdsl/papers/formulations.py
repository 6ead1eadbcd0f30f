"""The formulations by name, and what each of the papers' covers."""

from lrpdsl.backends.milp import DEFAULT, Formulation
from lrpdsl.ir import Construct, Support
from lrpdsl.papers.common.single_vehicles import single_vehicles
from lrpdsl.problem import Diagnostic, SpecError, did_you_mean


def _covering(*own: Construct) -> Support:
    """The blocks of these need nothing but the moves, which every formulation has."""
    on_moves = Construct.OWN_SPEEDS, Construct.OPEN_ROUTES, Construct.LISTS, Construct.SUM_LIMIT
    return Support({*on_moves, Construct.DEPOT_COUNT, Construct.FLEET_COUNT, *own})


_TIMED = Construct.SITE_LIMITS, Construct.WINDOWS, Construct.DURATION_LIMIT
_KNOWN = (
    DEFAULT,
    Formulation(
        "wu2002",
        "three-index, with Miller-Tucker-Zemlin ranks; a fleet mix",
        _covering(Construct.SITE_LIMITS, Construct.FLEET_MIX),
        "lrpdsl.papers.wu2002.formulation",
        lambda model: len(single_vehicles(model)),
    ),
    Formulation(
        "ozyurt2007",
        "two-index, with lifted Miller-Tucker-Zemlin loads",
        _covering(Construct.SITE_LIMITS),
        "lrpdsl.papers.common.lifted_loads",
    ),
    Formulation(
        "nikbakhsh2010",
        "four-index, with arrival times; soft windows and direct supply",
        _covering(*_TIMED, Construct.LATENESS, Construct.DIRECT_SUPPLY),
        "lrpdsl.papers.nikbakhsh2010.formulation",
        lambda model: len(single_vehicles(model, by_depot=True)),
    ),
    Formulation(
        "setak2014",
        "loads at the nodes, with connectivity; reloads at facilities",
        _covering(Construct.FACILITY_RELOADS),
        "lrpdsl.papers.setak2014.formulation",
    ),
    Formulation(
        "hosseinabadi2017",
        "three-index, with arrival and waiting times; hard windows",
        _covering(*_TIMED),
        "lrpdsl.papers.hosseinabadi2017.formulation",
        lambda model: len(single_vehicles(model)),
    ),
)
FORMULATIONS = {formulation.name: formulation for formulation in _KNOWN}


def formulation_named(name: str) -> Formulation:
    if name not in FORMULATIONS:
        hint = did_you_mean(name, FORMULATIONS) or f"choose from {', '.join(FORMULATIONS)}"
        raise SpecError(Diagnostic(f"there is no formulation '{name}'", suggestion=hint))
    return FORMULATIONS[name]
