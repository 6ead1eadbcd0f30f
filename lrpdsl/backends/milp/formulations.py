"""The formulations by name, and what each of them covers."""

from typing import Literal

import numpy as np
from attrs import frozen

from lrpdsl.backends.milp.variants import BUILT_IN, encoded
from lrpdsl.backends.milp.variants.counting import usable_depots, usable_vehicles
from lrpdsl.problem import Diagnostic, DirectSupply, LeftOutError, Problem, SpecError, did_you_mean

MIX = "several vehicle types"
DEPOT_LIMITS = "limits and costs on a depot's load and vehicles"
# Every formulation has what these variants' blocks need.
ALWAYS_COVERED = ("routing", "network", "fleet", "max_distance", "max_stops", "eligibility")


@frozen
class Formulation:
    name: str
    line: str
    covers: tuple[str, ...] | None = None  # among `features`; None for all
    # What its arcs are indexed by: the vehicle's type, the vehicle, or its depot and the vehicle.
    index: Literal["type", "vehicle", "depot"] = "type"

    def check(self, problem: Problem) -> None:
        if self.covers is not None and (
            lacking := [each for each in features(problem) if each not in self.covers]
        ):
            raise LeftOutError(f"formulation '{self.name}' does not cover {', '.join(lacking)}")

    def fleet(self, problem: Problem) -> list[tuple[int, int | None, int]]:
        """The single vehicles that it has arcs for: each one's type, depot if any, and number."""
        if self.index == "type":
            return []
        depots = (
            np.flatnonzero(usable_depots(problem)).tolist() if self.index == "depot" else [None]
        )
        fleet = []
        for vehicle, count in enumerate(problem.vehicles.count.tolist()):
            for depot in depots:
                at_depot = count if depot is None else problem.depots.max_vehicles[depot]
                most = int(min(count, at_depot, len(problem.customers)))
                fleet += [(vehicle, depot, number) for number in range(most)]
        return fleet


KNOWN = (
    Formulation(
        "default", "arcs by vehicle type, with loads and times as flows; covers every variant"
    ),
    Formulation(
        "wu2002",
        "three-index, with Miller-Tucker-Zemlin ranks; a fleet mix",
        (MIX, DEPOT_LIMITS),
        "vehicle",
    ),
    Formulation("ozyurt2007", "two-index, with lifted Miller-Tucker-Zemlin loads", (DEPOT_LIMITS,)),
    Formulation(
        "nikbakhsh2010",
        "four-index, with arrival times; soft windows and direct supply",
        (DEPOT_LIMITS, "windows hard", "windows soft", "max_duration", "supply direct"),
        "depot",
    ),
    Formulation(
        "setak2014",
        "loads at the nodes, with connectivity; reloads at facilities",
        ("reload at facilities",),
    ),
    Formulation(
        "hosseinabadi2017",
        "three-index, with arrival and waiting times; hard windows",
        (DEPOT_LIMITS, "windows hard", "max_duration"),
        "vehicle",
    ),
)
FORMULATIONS = {formulation.name: formulation.line for formulation in KNOWN}


def named(name: str) -> Formulation:
    if name not in FORMULATIONS:
        hint = did_you_mean(name, FORMULATIONS) or f"choose from {', '.join(FORMULATIONS)}"
        raise SpecError(Diagnostic(f"there is no formulation '{name}'", suggestion=hint))
    return next(formulation for formulation in KNOWN if formulation.name == name)


def features(problem: Problem) -> list[str]:
    """What the problem has that a formulation may lack, in the spec's words."""
    reload, verb = problem.reload, "unload" if problem.reload.unloading else "reload"
    words = {
        "depots": [DEPOT_LIMITS],
        "duration": ["max_duration"],
        "windows": [f"windows {problem.windows}"],
        "reloads": [f"{verb} at facilities"] * reload.facilities
        + [f"{verb} at depot"] * reload.depot,
        "supply": [
            "supply direct" if isinstance(problem.supply, DirectSupply) else "supply routed"
        ],
        "skipping": ["skip_cost"],
    }
    found = [MIX] if usable_vehicles(problem).sum() > 1 else []
    for variant in encoded(problem):
        if type(variant) not in BUILT_IN:
            found.append(f"extension '{variant.name}'")
        elif variant.name not in ALWAYS_COVERED:
            found += words.get(variant.name, [variant.name])
    return found
