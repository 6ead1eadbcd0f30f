"""The plans with some choice of depots and number of routes, and how to split them further."""

import math
from typing import NamedTuple

import numpy as np
from attrs import evolve

from lrpdsl.backends.bounds.shares.routes import RouteCount
from lrpdsl.backends.bounds.shares.trips import DayTrips
from lrpdsl.backends.bounds.study import Study
from lrpdsl.ir import Horizon, Model, PlanRow
from lrpdsl.problem import Floats

NEARLY_WHOLE, SPARE_ROUTES = 0.04, 0.01
STEEPER, STEEPEST = 2.0, 16.0  # for the rate at which time pays for vehicles


class Case(NamedTuple):
    """The plans of `whole` that have so many `routes`."""

    whole: Model | Horizon
    routes: RouteCount = RouteCount()

    def trips(self, study: Study) -> list[DayTrips]:
        owning_cost = study.owning_cost / len(study.days)
        return [DayTrips(day, owning_cost, self.routes) for day in study.days]

    def split(self, days: list[DayTrips], opening: Floats, routes: float) -> list["Case"]:
        """Cases that have all its plans between them, or none if no split would help.

        Its relaxation has each depot open so far, and so many routes.
        """
        (fewest, most, rate), day = self.routes, days[0]
        if routes > most + SPARE_ROUTES and rate < STEEPEST:
            return [self._with_routes(fewest, most, STEEPER * max(rate, 1.0))]
        is_counted = len(days) == 1 and day.charges.is_counted
        if by_depots := self._by_depots(day.model, opening):
            return [self._replace(whole=whole) for whole in by_depots]
        if is_counted and fewest + SPARE_ROUTES < routes < most - SPARE_ROUTES:
            fewer = math.floor(routes)
            more = self._with_routes(fewer + 1, most, rate if rate > 1 else 0.0)
            return [more, self._with_routes(fewest, fewer, max(rate, STEEPER))]
        return []

    def _with_routes(self, fewest: int, most: float, rate: float) -> "Case":
        return self._replace(routes=RouteCount(fewest, most, rate))

    def _by_depots(self, model: Model, opening: Floats) -> list[Model | Horizon]:
        sites, (fewest, most) = model.sites, model.open_range
        # Even a whole number is worth a split: once so many are chosen, the rest cost no time.
        fewer = math.floor(opening.sum() + 2 * NEARLY_WHOLE)
        if max(fewest, 1) <= fewer < min(most, sites.may_open.sum()):
            each = dict.fromkeys(model.depots, 1.0)
            rows = (
                PlanRow("depots", upper=fewer, opens=each),
                PlanRow("depots", fewer + 1, opens=each),
            )
            return [self._narrowed(rows=(row,)) for row in rows]
        doubts = np.minimum(opening, 1 - opening) * (sites.may_open & ~sites.must_open)
        if doubts[depot := int(doubts.argmax())] <= NEARLY_WHOLE:
            return []
        chosen = np.arange(len(doubts)) == depot
        rivals = (sites.site == sites.site[depot]) | (sites.must_open.sum() + 1 >= most)
        return [
            self._narrowed(opened=chosen, closed=rivals & ~chosen & ~sites.must_open),
            self._narrowed(closed=chosen),
        ]

    def _narrowed(
        self,
        opened: np.ndarray | bool = False,
        closed: np.ndarray | bool = False,
        rows: tuple[PlanRow, ...] = (),
    ) -> Model | Horizon:
        def narrow(model: Model) -> Model:
            must, may = (
                model.sites.must_open | opened,
                model.sites.may_open & np.logical_not(closed),
            )
            return evolve(
                model.amend("sites", must_open=must, may_open=may), rows=model.rows + rows
            )

        if isinstance(whole := self.whole, Model):
            return narrow(whole)
        return evolve(whole, blocks=tuple(evolve(x, model=narrow(x.model)) for x in whole.blocks))
