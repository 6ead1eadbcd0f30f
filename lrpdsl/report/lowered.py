"""The lowered model, written out for a person to read."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np
from attrs import asdict

from lrpdsl.features.wording import listed
from lrpdsl.ir import Frame, Model, PlanRow, Resource, Track
from lrpdsl.problem import show
from lrpdsl.report.layout import Block, blocks_as_text
from lrpdsl.report.notation import gaps_text, kinks_text, limit_table, step_text

MOST_STEPS = 40  # distinct ones, shown for one track


def model_as_text(model: Model, frame: Frame) -> str:
    """`frame` is that of the model after the passes."""
    return blocks_as_text([heading(model.source.title), *Listing(model).blocks(frame)]) + "\n"


def heading(title: str) -> Block:
    return [f"'{title}', lowered, in the spec's units. A blank limit is none."]


class Listing:
    def __init__(self, model: Model) -> None:
        self.model, self.ids, self.types = model, model.source.node_ids, model.source.vehicles.ids
        depots = [
            self.names(np.flatnonzero(model.depot_class == each))
            for each in np.unique(model.depot_class)
        ]
        self.kinds = [
            name + f" from {homes}" * (len(depots) > 1) for homes in depots for name in self.types
        ]

    def names(self, nodes: Iterable[int]) -> str:
        return listed([self.ids[node] for node in nodes])

    def blocks(self, frame: Frame) -> Iterator[Block]:
        model, clock = self.model, self.model.clock
        hours = {"opens": clock.opens, "closes": clock.closes, "dwell": clock.dwell}
        sites = asdict(model.sites) | {name: each[model.depots] for name, each in hours.items()}
        yield limit_table(
            "Site option",
            self.ids[: len(model.depots)],
            sites | {"may_open": None, "site": None, "closed": ~model.sites.may_open},
        )
        times = {
            name: getattr(clock, name)
            for name in (
                "shift_opens",
                "shift_closes",
                "longest",
                "rate",
                "break_after",
                "break_time",
            )
        }
        limits = {f"most {load.name}": load.limit for load in model.loads}
        surcharges = [kinks_text(clock.surcharge, each) for each in range(len(self.types))]
        yield limit_table(
            "Vehicle",
            self.types,
            asdict(model.vehicles) | limits | times | {"surcharge": surcharges},
        )
        by_node = {load.name: load.amounts for load in model.loads}
        if (pickups := model.loads[0].pickups) is not None:
            by_node["pickup"] = pickups
        by_node |= hours
        if clock.gaps is not None:
            by_node["gaps"] = np.array([*map(gaps_text, clock.gaps)])
        by_node |= asdict(model.places)
        shared = model.places.most_visits  # a blank is one visit
        by_node["most_visits"] = np.where(shared > 1, shared, math.inf)
        by_node["lateness"] = np.array(
            [kinks_text(clock.lateness, node) for node in range(model.node_count)]
        )
        for title, nodes in {
            "Visit": model.customers,
            "Facility": model.facilities,
            "Station": model.stations,
            "Plant": model.plants,
        }.items():
            if nodes:
                yield limit_table(
                    title,
                    self.ids[nodes.start : nodes.stop],
                    {k: v[nodes] for k, v in by_node.items()},
                )
        yield [*self.travel(), *self.working_day()]
        yield from filter(
            None, (list(self.filters()), *(list(self.resource(each)) for each in model.resources))
        )
        if model.tariff:
            yield ["Tariff: x at the end of a route is a cost.", *self.track(model.tariff)]
        yield from (
            list(self.row(row)) for row in (*model.rows, *(each.as_row() for each in model.orders))
        )
        yield from ([f"Opaque rule: {variant!r}"] for variant in model.opaque)
        units = ", ".join(
            f"{name} in {show(getattr(frame, name))}" for name in ("cost", "load", "time")
        )
        yield [f"The passes count {units}, and start the clock at {show(frame.origin)}."]

    def travel(self) -> Iterator[str]:
        model, reload = self.model, self.model.reload
        for number, way in enumerate(model.travel.ways or [model.travel]):
            own = compress(model.source.vehicles.ids, np.equal(model.travel.way_numbers, number))
            whose = f" of {', '.join(own)}" * (len(model.travel.ways) > 1)
            kind = f"roads for the {way.roads.profile.name} profile" if way.roads else way.kind
            times = f"speed {show(way.speed)}" if way.time_matrix is None else "a matrix"
            yield f"Travel{whose}: {kind} times {show(way.scale)}; times from {times}."
        if reload:
            depots = "any open depot" if reload.any_depot else "the route's depot"
            places = ["facilities"] * reload.facilities + [depots] * reload.depot
            verb = "Unloading" if reload.unloading else "Reloading"
            yield f"{verb} at {' and '.join(places)} resets the loads."
        if model.supply:
            settings = asdict(model.supply, filter=lambda field, _: field.name != "travel")
            terms = ", ".join(f"{name} {value}" for name, value in settings.items())
            yield f"{type(model.supply).__name__}: {terms}."

    def working_day(self) -> Iterator[str]:
        """What the tables' rarer columns mean."""
        model = self.model
        if model.loads[0].pickups is not None:
            yield "Pickups stay on board until their trip ends, and all must fit after each stop."
        if model.clock.gaps is not None:
            yield "Gaps: no service starts between a gap's two moments."
        if model.clock.break_after is not None:
            yield "Breaks: break_time is added as the driving passes each multiple of break_after."
        if (model.places.most_visits > 1).any():
            yield "Shared orders: up to most_visits visits, on different trips, share the loads."

    def filters(self) -> Iterator[str]:
        model, allowed = self.model, self.model.filter
        customers = self.ids[model.customers.start : model.customers.stop]
        for owners, table, others in (
            (customers, allowed.vehicles, self.types),
            (customers, allowed.depots, self.ids),
            (self.types, allowed.bases, self.ids),
        ):
            for row in np.flatnonzero(~table.all(axis=1)):
                barred = listed([others[each] for each in np.flatnonzero(~table[row])])
                yield f"Filter: {owners[row]} may not go with {barred}."
        if allowed.breaches:
            yield from ["Filter: x must stay 0.", *self.track(allowed.breaches)]
        if (rides := model.clock.longest_rides) is not None:
            for kind, node in np.argwhere(np.isfinite(rides)):
                longest = show(rides[kind, node])
                yield f"Ride: {self.kinds[kind]} starts at {self.ids[node]} within {longest}."

    def resource(self, resource: Resource) -> Iterator[str]:
        yield f"Resource: {resource.name}"
        for number, track in enumerate(resource.tracks):
            yield from ["  plus a further track:"] * (number > 0) + self.track(track)
        for kind, name in enumerate(self.kinds):
            ends = [f"at most {show(resource.limit[kind])}"] * math.isfinite(resource.limit[kind])
            if resource.cost and resource.cost.charged[kind]:
                ends.append(f"pays {kinks_text(resource.cost, kind)}")
            yield from [f"  {name}, at the end: {'; '.join(ends)}"] * bool(ends)

    def track(self, track: Track) -> list[str]:
        lines = []
        for kind, name in enumerate(self.kinds):
            lines += [f"  {name}, at the start: x = {show(track.start[kind])}"] * bool(
                track.start[kind]
            )
            stops = defaultdict(list)
            for node, step in enumerate(track.stops[kind, : self.model.routed_count].tolist()):
                stops[step].append(node)
            lines += [
                f"  {name}, at {self.names(nodes)}: {step_text(*step)}"
                for step, nodes in stops.items()
                if step_text(*step)
            ]
            for cell, count in zip(
                np.ndindex(track.legs.shape[1:]), range(MOST_STEPS + 1), strict=False
            ):
                if text := step_text(*track.legs[kind][cell].item()):
                    classes = zip((track.origin_class, track.end_class), cell, strict=True)
                    ends = (
                        "anywhere"
                        if (each == own).all()
                        else self.names(np.flatnonzero(each == own))
                        for each, own in classes
                    )
                    lines.append(
                        f"  {name}, from {' to '.join(ends)}: {text}"
                        if count < MOST_STEPS
                        else "  and further legs"
                    )
        return lines

    def row(self, row: PlanRow) -> Iterator[str]:
        ids = self.ids
        terms = {
            f"{part}({ids[node]})": weight
            for part in ("opens", "loads", "served")
            for node, weight in getattr(row, part).items()
        }
        terms |= {
            f"routes({ids[depot]}, {self.types[each]})": weight
            for (depot, each), weight in row.routes.items()
        }
        parts = [f"{show(weight)} * {name}".removeprefix("1 * ") for name, weight in terms.items()]
        total = " + ".join(parts + ["x at the end of each route"] * bool(row.driven))
        lower, upper = (f"{show(row.lower)} <= ", f" <= {show(row.upper)}")
        yield f"Plan row: {row.name}"
        yield f"  {lower * math.isfinite(row.lower)}{total}{upper * math.isfinite(row.upper)}"
        yield from [f"  pays {kinks_text(row.cost, 0)}"] if row.cost else ()
        yield from self.track(row.driven) if row.driven else ()
