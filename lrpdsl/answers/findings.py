"""What the known plans and bounds say of each depot and the runners-up, and what is open."""

import math
from collections.abc import Sequence
from typing import Any

from lrpdsl.answers.inquiry import idle_depots
from lrpdsl.answers.networks import Family, Networks
from lrpdsl.report import Result, finite, gap_between, is_proved, status_of
from lrpdsl.report.alternatives import Alternatives, OtherPlan, Reversal
from lrpdsl.report.difference import NetworkChange

RUNNERS_UP = 3
NO_TIME = "there was no time to try"


class Findings:
    def __init__(self, networks: Networks, depots: Sequence[int], gap: float) -> None:
        self.networks, self.depots, self.gap = networks, depots, gap
        self.unit, opening = networks.problem.tolerances.cost_unit, networks.problem.opening
        self._reasons: dict[Family, str] = {}
        for forced, is_open in (opening.forced_open, True), (opening.forced_closed, False):
            for depot in forced:
                networks.add_bound(family := Family().where(depot, not is_open), math.inf)
                self._reasons[family] = f"the spec {'opens' if is_open else 'closes'} it"

    def note(self, family: Family, result: Result) -> None:
        self._reasons[family] = result.reasons[0] if result.reasons else ""

    def open_reversals(self) -> list[Family]:
        """Those of the open depots first."""
        networks = self.networks
        families = sorted(map(networks.reversal, self.depots), key=lambda each: len(each.opened))
        return [each for each in families if not self._reaches(each, networks.cost(each), self.gap)]

    def open_runners_up(self, gap: float | None = None) -> dict[Family, float]:
        """The families that may hold a set that belongs among them, with the cost to beat."""
        networks, ranking = self.networks, self.networks.ranking
        last = ranking[RUNNERS_UP].cost if len(ranking) > RUNNERS_UP else math.inf
        wanted = {networks.only(each.depots): each.cost for each in ranking[1:RUNNERS_UP]}
        wanted |= dict.fromkeys(networks.beyond(RUNNERS_UP), last)
        gap = self.gap if gap is None else gap
        return {each: cost for each, cost in wanted.items() if not self._reaches(each, cost, gap)}

    def alternatives(self) -> Alternatives:
        networks, ids = self.networks, self.networks.problem.depots.ids
        reversals = []
        for depot in self.depots:
            figures = self._figures(family := networks.reversal(depot))
            reason = "" if "cost" in figures else self._reasons.get(family, NO_TIME)
            reversals.append(
                Reversal(id=ids[depot], open=not family.opened, reason=reason, **figures)
            )
        others = (networks.only(each.depots) for each in networks.ranking[1 : RUNNERS_UP + 1])
        runners_up = tuple(OtherPlan(**self._figures(each)) for each in others)
        return Alternatives(tuple(reversals), runners_up, not self.open_runners_up(0.0))

    def _reaches(self, family: Family, cost: float, gap: float) -> bool:
        bound = self.networks.bound(family)
        left = gap_between(cost, bound, self.unit)
        return is_proved(cost, bound, self.unit) or (left is not None and left <= gap)

    def _figures(self, family: Family) -> dict[str, Any]:
        networks, chosen = self.networks, self.networks.ranking[0]
        bound, best = networks.bound(family), networks.best(family)
        figures: dict[str, Any] = {
            "status": status_of(networks.cost(family), bound, self.unit),
            "lower_bound": finite(bound),
            "least_extra": finite(bound - chosen.cost),
        }
        if best is None:
            return figures
        change, idle = (
            NetworkChange.between(chosen.plan.open_depots, best.plan.open_depots),
            idle_depots(best.plan),
        )
        return figures | {
            "cost": best.cost,
            "extra": max(best.cost - chosen.cost, 0.0),
            "costs": dict(best.costs),
            "open_depots": best.plan.open_depots,
            "depot_sizes": dict(best.plan.depot_sizes),
            "opened": change.opened,
            "closed": change.closed,
            "idle": tuple(name for name in change.opened if name in idle),
        }
