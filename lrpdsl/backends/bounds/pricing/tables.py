"""The model as the kernels' records."""

import numpy as np

from lrpdsl.backends.bounds.pricing import resources
from lrpdsl.backends.bounds.pricing.detours import detour_counts, reloads_away
from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.ir import Facts, PiecewiseCost, Resource, Track, steps
from lrpdsl.problem import Floats, Integers


class KernelTables:
    """`fleets` are numbered depot by depot. `places` and `visit_costs` are by fleet and node."""

    def __init__(self, facts: Facts, distances: list[Floats]) -> None:
        """`distances` are by type."""
        model, self._loads_elsewhere = facts.model, facts.loads_elsewhere
        self.model, self._distances, self._size = model, distances, len(distances[0])
        self.kinds = model.kinds.ravel()
        self._depots, self._types = np.divmod(np.arange(len(self.kinds)), len(model.vehicles))
        self.fleets = self._fleets()
        self.places, self.visit_costs = self._places(), self._visit_costs()
        self.steps = steps((0,))
        self.by_slot: dict[int, Resource] = {}  # by that of its first track
        self.priced_faults = self.costly_faults = self.trip_faults = 0
        self._kinks = [self._kinks_of(model.clock.surcharge, self._types)]
        for number, resource in enumerate(resources.carried(model)[0]):
            self._add_resource(resource, records.FIRST_RESOURCE << number)
        by_fleet = [kinks for of_fleet in zip(*self._kinks, strict=True) for kinks in of_fleet]
        firsts = np.cumsum([0, *map(len, by_fleet)])
        owners = np.arange(len(self._kinks) + 1)
        self.fleets["first_kinks"][:, owners] = firsts[
            np.arange(len(self.kinds))[:, None] * len(self._kinks) + owners
        ]
        self.kinks = np.concatenate(by_fleet)

    def _fleets(self) -> np.ndarray:
        model, depots, types = self.model, self._depots, self._types
        vehicles, clock, fleets = model.vehicles, model.clock, np.zeros(len(depots), records.FLEET)
        room = np.inf if self._loads_elsewhere else model.sites.capacity[depots]
        closing = np.where(vehicles.returns[types], clock.closes[depots], np.inf)
        rests = np.zeros(len(types)) if clock.break_time is None else clock.break_time[types]
        fields = {
            "capacity": np.minimum(model.loads[0].limit[types], room),
            "longest": clock.longest[types],
            "earliest": np.maximum(clock.opens[depots], clock.shift_opens[types]),
            "latest": np.minimum(closing, clock.shift_closes[types]),
            "pace": 1 / vehicles.speed[types],
            "distance_cost": vehicles.distance_cost[types],
            "time_cost": clock.rate[types],
            "waiting_cost": clock.rate[types] * (clock.has_windows | (rests > 0)),
            "break_after": np.inf if clock.break_after is None else clock.break_after[types],
            "break_time": rests,
            "gaps": 0 if clock.gaps is None else min(clock.gaps.shape[1], records.MOST_GAPS),
            "depot": depots,
            "first": model.customers.start,
            "stop": model.customers.stop,
            "returns": vehicles.returns[types],
            "unloading": model.reload.unloading,
            "steepest": np.inf,
            "load_faults": records.OVERLOADED | records.UNPAID,
        }
        for name, column in fields.items():
            fleets[name] = column
        fleets["first_detours"], fleets["inner_detours"] = detour_counts(model)
        return fleets

    def _places(self) -> np.ndarray:
        model, clock, fleets = self.model, self.model.clock, self.fleets[:, None]
        places, size = np.zeros((len(fleets), self._size), records.PLACE), self._size
        closes = np.where(model.among(model.customers), clock.closes, np.inf)
        fields = {
            "demand": model.loads[0].amounts,
            "dwell": clock.dwell,
            "opens": clock.opens * ~model.among(model.depots),  # which concerns no guest
            "due": clock.lateness.thresholds[:, 0],
            "late_jump": clock.lateness.jumps[:, 0],
            "late_slope": clock.lateness.slopes[:, 0],
            "reloads": model.among(model.depots) | model.among(model.facilities),
        }
        for name, column in fields.items():
            places[name] = column[:size]
        if clock.gaps is not None:
            for gap in range(self.fleets["gaps"][0]):
                places["shuts"][..., gap], places["reopens"][..., gap] = clock.gaps[:size, gap].T
        rides = np.inf if clock.longest_rides is None else clock.longest_rides[self.kinds, :size]
        places["closes"] = np.minimum(closes[:size], fleets["latest"])
        places["longest"], places["prepaid"] = np.minimum(rides, fleets["longest"]), -np.inf
        return places

    def _visit_costs(self) -> Floats:
        """It is infinite for a customer whom the fleet may not serve."""
        model, allowed, depots, types = self.model, self.model.filter, self._depots, self._types
        costs = np.tile(model.places.visit_cost[: self._size], (len(depots), 1))
        may_serve = allowed.depots[:, depots] & allowed.vehicles[:, types]
        may_serve &= allowed.bases[types, depots]
        costs[:, model.customers] += np.where(may_serve.T, 0.0, np.inf)
        return costs

    def _add_resource(self, resource: Resource, fault: int) -> None:
        fleets, first = self.fleets, len(self._kinks) - 1
        self.by_slot[first] = resource
        self.priced_faults |= fault * any(track.is_priced for track in resource.tracks)
        self.costly_faults |= fault * (resource.cost is not None)
        self.trip_faults |= fault * (resource not in self.model.resources)
        for slot, track in enumerate(resource.tracks, first):
            is_last = slot == first + len(resource.tracks) - 1
            limits = resource.limit[self.kinds] if is_last else np.inf
            worth = resources.worth(self.model, resource, track)
            fields = {
                "starts": track.start[self.kinds],
                "running_limits": limits if all(t.only_grows for t in resource.tracks) else np.inf,
                "end_limits": limits,
                "worth": worth,
                "faults": fault,
                "joins": slot > first,
                "follows": slot > first and isinstance(resource, resources.OnBoard),
            }
            for name, column in fields.items():
                fleets[name][:, slot] = column
            fleets["tracks"] += 1
            fleets["load_faults"] |= fault * (worth < np.inf)
            self._kinks.append(self._kinks_of(resource.cost if is_last else None, self.kinds))
            self._add_steps(track, slot)
            if track.stops["price"].any():
                self._prepay(track, slot)

    def _add_steps(self, track: Track, slot: int) -> None:
        kinds, size, (_, rows, width) = self.kinds, self._size, track.legs.shape
        origins = kinds[:, None] * rows + track.origin_class[:size]
        self.places["as_origin"][:, :, slot] = len(self.steps) + origins * width
        self.places["as_end"][:, :, slot] = track.end_class[:size]
        self.fleets["first_stops"][:, slot] = len(self.steps) + track.legs.size + kinds * size
        self.steps = np.concatenate([self.steps, track.legs, track.stops[:, :size]], axis=None)

    def _prepay(self, track: Track, slot: int) -> None:
        """Move what each stop surely pays into its visit cost, which completion bounds see."""
        model = self.model
        for fleet, (depot, kind) in enumerate(
            zip(self._depots.tolist(), self.kinds.tolist(), strict=True)
        ):
            stops = [depot] * model.reload.depot + reloads_away(model, depot)
            stops += [*model.customers, *model.stations]
            distances = self._distances[self._types[fleet]]
            least = resources.least_values(track, kind, depot, stops, distances)
            taken = track.stops[kind, stops]
            self.places["prepaid"][fleet, stops, slot] = least
            self.visit_costs[fleet, stops] += taken["price"] * (least - taken["free"]).clip(0)

    @staticmethod
    def _kinks_of(cost: PiecewiseCost | None, owners: Integers) -> list[Floats]:
        return [np.reshape(cost.kinks(owner) if cost else [], (-1, 3)) for owner in owners]
