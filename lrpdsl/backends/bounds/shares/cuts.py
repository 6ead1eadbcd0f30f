"""Capacity cuts, with multipliers: a set of visits is entered by as many trips as it fills."""

import numpy as np
from scipy.sparse import csr_array, vstack

from lrpdsl.backends.bounds.master.cuts import short_sets
from lrpdsl.backends.bounds.shares.prices import Moving
from lrpdsl.backends.bounds.study import Study
from lrpdsl.ir.facts import round_up
from lrpdsl.problem import Floats, Integers

STEP = 0.2  # a trip meets more cuts than a visit does


class CutPrices:
    """A set's entries are its visits less the edges within it. Only required visits fill a trip."""

    def __init__(self, study: Study, fills: Floats) -> None:
        self._study, self._fills, self._random = study, fills, np.random.default_rng(0)
        self._members, self._waste = csr_array((0, len(fills))), np.zeros(0)
        self.prices = Moving(np.zeros(0), 0.0)
        self.attach(np.zeros((2, 0), np.int64))

    def attach(self, edges: Integers) -> None:
        """Work on these edges between visits from now on."""
        self._edges, members = edges, self._members.tocsc()
        self._within = csr_array(members[:, edges[0]].multiply(members[:, edges[1]]))
        self._transposed = self._members.T, self._within.T
        # The more cuts a trip is in, the smaller must each one's step be.
        self._crowds = self._members @ (members.sum(axis=0) + 1.0) / members.sum(axis=1).clip(1)

    def resume(self, earlier: "CutPrices") -> None:
        """Take over the cuts of a study that has all this one's plans."""
        self._fills, self._members, self._waste = earlier._fills, earlier._members, earlier._waste
        self.prices = Moving(earlier.prices.values, 0.0)
        self.attach(self._edges)

    @property
    def of_visits(self) -> Floats:
        return np.asarray(self._transposed[0] @ self.prices.values * (self._fills - 1))

    @property
    def of_edges(self) -> Floats:
        return np.asarray(self._transposed[1] @ self.prices.values)

    @property
    def constant(self) -> float:
        return float(self.prices.values @ self._waste)

    def between(self, visits: Integers) -> Floats:
        """The prices of all the edges among these visits."""
        members = self._members[:, visits]
        return np.asarray((members.T.multiply(self.prices.values) @ members).toarray())

    def follow(self, visits: Floats, edges: Floats, temperature: float) -> None:
        waste = self._members @ (visits * (1 - self._fills)) - self._within @ edges
        size = np.maximum(np.abs(waste), self._waste).clip(0.5)
        self.prices.add(STEP * temperature * (self._waste - waste) / (size * self._crowds))

    def renew(self, visits: Floats, edges: Floats) -> None:
        """Replace the cuts that have no price by some that these flows break."""
        kept = self.prices.values > 0
        parts, wastes = [self._members[kept]], [*self._waste[kept]]
        known = {own.tobytes() for own in np.split(parts[0].indices, parts[0].indptr[1:-1])}
        for day, span in zip(self._study.days, self._study.spans, strict=True):
            own = (span.start <= self._edges[0]) & (self._edges[0] < span.stop)
            flows = np.zeros((span.stop - span.start,) * 2)
            flows[*(self._edges[:, own] - span.start)] = edges[own]
            kinds = [shares * day.required for shares in day.trip_shares]
            for rows in short_sets(flows + flows.T, visits[span], kinds, self._random):
                members = (np.sort(rows) + span.start).astype(parts[0].indices.dtype)
                if day.required[rows].any() and members.tobytes() not in known:
                    least = max(1, *(round_up(shares[rows].sum()) for shares in kinds))
                    wastes.append(least - self._fills[members].sum())
                    entries = np.ones(len(rows)), members, [0, len(rows)]
                    parts.append(csr_array(entries, shape=(1, len(visits))))
        self._members, self._waste = csr_array(vstack(parts)), np.array(wastes)
        self.prices.select(kept, len(parts) - 1)
        self.attach(self._edges)
