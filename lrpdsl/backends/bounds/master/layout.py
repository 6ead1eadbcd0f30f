"""The master problem before any route: the sites, a part for each day, and what ties the days."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lrpdsl.backends.bounds.master.day_layout import DayLayout
from lrpdsl.backends.bounds.master.linear import BranchRank, LinearModel, row
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.study import Study, Visit
from lrpdsl.problem import Integers


class MasterLayout(LinearModel):
    """Arrays by customer have those of each day in turn, and `spans` says where."""

    def __init__(self, study: Study, spaces: Sequence[RouteSpace]) -> None:
        super().__init__()
        model, self.constant = spaces[0].model, study.cost_if_all_closed
        self.is_open = self.add(
            study.cost_to_open, model.sites.must_open, model.sites.may_open, BranchRank.SITE
        )
        self.days = [DayLayout(self, *each, self.is_open) for each in enumerate(spaces)]
        least = max(day.least_depots for day in study.days)
        self.total(self.is_open, least, model.open_range[1], BranchRank.DEPOT_COUNT)
        self.cover_rows = np.concatenate([day.cover_rows for day in self.days])
        self.spans = study.spans
        self._share_places()
        self._own_vehicles(study)
        for patterns in study.patterns:
            self._choose_one(patterns)
        # By day, depot and customer: whether that is its one depot. Empty if none need be.
        self.homes: list[Integers] = self._add_homes(study) if study.fixed_territories else []

    def _share_places(self) -> None:
        """Each day pays its part of a facility, station or plant that any day uses."""
        for days in pairwise(np.append(day.is_used, day.supply.ships) for day in self.days):
            for one, other in zip(*days, strict=True):
                if self.costs[one]:
                    self.balance((1, one), (-1, other))

    def _own_vehicles(self, study: Study) -> None:
        for vehicle in np.flatnonzero(study.owning_cost):
            by_day = np.array([day.routes[:, vehicle] for day in self.days])
            cost, most = study.owning_cost[vehicle], self.upper[by_day].max(axis=0)
            owned = self.add(cost, 0, most, BranchRank.DEPOT_ROUTES)
            self.total(owned, 0, np.inf, BranchRank.ROUTE_COUNT)
            for (_, depot), routes in np.ndenumerate(by_day):
                self.at_most(0, (1, routes), (-1, owned[depot]))

    def _choose_one(self, patterns: list[list[Visit]]) -> None:
        """A visit is skipped unless the chosen pattern has it."""
        chosen = self.add(np.zeros(len(patterns)), 0, 1, BranchRank.SKIP)
        self.rows.append(row((1, chosen), lower=1, upper=1))
        for number, at in sorted({visit for own in patterns for visit in own}):
            day = self.days[number]
            skip = day.skips[day.optional == day.space.customers[at]]
            having = chosen[[(number, at) in own for own in patterns]]
            self.rows.append(row((1, skip), (1, having), lower=1, upper=1))

    def _add_homes(self, study: Study) -> list[Integers]:
        """Visits are tied to these variables by links, as they are needed."""
        count = study.owners.max() + 1
        homes = self.add(np.zeros((len(self.is_open), count)), 0, 1, BranchRank.CONTINUOUS)
        for own in homes.T:
            self.at_most(1, (1, own))
        return [homes[:, study.owners[span]] for span in study.spans]
