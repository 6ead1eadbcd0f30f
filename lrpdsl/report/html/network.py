"""The map: places and routes as SVG paths."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrpdsl.io.roads.lines import leg_lines
from lrpdsl.problem import Travel
from lrpdsl.report.html.backdrop import backdrop, points
from lrpdsl.report.html.positions import positions
from lrpdsl.report.html.rendering import PALETTE
from lrpdsl.report.html.routes import ShownRoute
from lrpdsl.report.html.study import Keys, Study

PIN_KINDS = {
    "candidate": "Depot",
    "open new": "Depot that opens",
    "open kept": "Depot that stays",
    "closing": "Depot that closes",
    "closed": "Depot not opened",
    "facility": "Facility",
    "facility unused": "Facility not used",
    "station": "Station",
    "station unused": "Station not used",
    "plant": "Plant",
    "plant unused": "Plant not used",
}
DEPOT_PINS = {"opens": "open new", "stays": "open kept", "closes": "closing"}
# The first may refuse a page that is opened as a file, since that sends no referrer.
TILE_HOSTS = ("tile.openstreetmap.org", "tile.openstreetmap.de")
LONGEST_LABEL = 28  # characters
MOST_BENDS = 100_000

Leg = tuple[int | None, int, int]  # a vehicle type, and two nodes


class Pin(NamedTuple):
    """A place that is drawn with a symbol and a name."""

    node: int
    kind: str  # a key of PIN_KINDS


class Mark(NamedTuple):
    """A path that belongs to no route."""

    keys: Keys
    path: str


class Network:
    legend = PIN_KINDS

    def __init__(self, study: Study) -> None:
        self.study, self.problem = study, study.problem
        self.positions = positions(study.problem)
        self.points: list[list[float]] = self.positions.points.tolist()
        self.spots = [f"{x} {y}" for x, y in self.points]
        self.backdrop = backdrop(self.problem.travel, self.positions)
        self.tile_hosts = TILE_HOSTS if self.positions.globe and not self.backdrop else ()
        self.bends = self._bends()
        depots = enumerate(study.result.itinerary.depots)
        self.hosts = {node: use.guest_trips for node, use in depots if use.guest_trips}
        self.supply = [
            Mark(keys, "".join(self.line(None, *leg) for leg in pairwise(nodes)))
            for keys, nodes in self._supply()
        ]
        self.unserved, self.unchosen = list(self._left_out(False)), list(self._left_out(True))
        self.pins = list(self._pins())
        self.labels = _shortened({node: self.problem.node_ids[node] for node, _ in self.pins})
        self.colours = self._colours()
        # Dots and lines get finer as the map gets fuller.
        self.dot = round(float(np.clip(100 / len(self.problem.customers) ** 0.5, 2.2, 8)), 1)

    def colour(self, route: ShownRoute) -> str:
        """That of its depot, unless there is only one."""
        if len(self.colours) > 1:
            return self.colours[route.depot]
        return PALETTE[(route.number - 1) % len(PALETTE)]

    def line(self, vehicle: int | None, origin: int, end: int) -> str:
        """A leg of a vehicle type, or else of the supply."""
        bends = self.bends.get((vehicle, origin, end))
        return f"M{bends or self.spots[origin] + 'L' + self.spots[end]}"

    def dots(self, nodes: Iterable[int]) -> str:
        """Lines of no length, whose round ends keep their size at any zoom."""
        return "".join(f"M{self.spots[node]}h0" for node in nodes)

    def drawing(self, route: ShownRoute) -> dict[str, str]:
        """The legs between customers and stations, the other legs, and the customers."""
        customers, stations = self.problem.customer_nodes, self.problem.station_nodes
        paths = {"approach": "", "round": ""}
        for leg in pairwise(route.course):
            inner = all(node in customers or node in stations for node in leg)
            paths["round" if inner else "approach"] += self.line(route.vehicle, *leg)
        return paths | {"dots": self.dots(node for node in route.places if node in customers)}

    def territories(self) -> dict[int, str]:
        """By depot, the dots of those whom it serves in any period."""
        served, customers = defaultdict[int, set[int]](set), self.problem.customer_nodes
        for route in self.study.routes if self.study.periodic else ():
            served[route.depot].update(node for node in route.places if node in customers)
        return {depot: self.dots(sorted(nodes)) for depot, nodes in served.items()}

    def _left_out(self, for_another: bool) -> Iterator[Mark]:
        study, unchosen = self.study, set(self.study.result.itinerary.unchosen)
        for day in study.drawn_days:
            for name in study.unserved(day):
                if (name in unchosen) == for_another:
                    node = study.node_of["customer", name]
                    yield Mark({"period": day.number, "place": node}, self.dots([node]))

    def _supply(self) -> Iterator[tuple[Keys, list[int]]]:
        """The nodes of each supply tour and shipment, from its plant."""
        study = self.study
        for day in study.drawn_days:
            tours = [(tour.plant, tour.depots) for tour in day.plan.supply_routes]
            for plant, depots in tours + [(x.plant, (x.depot,)) for x in day.plan.shipments]:
                nodes = [study.node_of["plant", plant]]
                nodes += [study.node_of["depot", name] for name in depots]
                # The way back from a single depot would fill the gaps between the dashes.
                yield study.supply_keys(day, plant, depots), nodes + nodes[:1] * (len(nodes) > 2)

    def _bends(self) -> dict[Leg, str]:
        """The points of each leg, where legs follow roads."""
        travel, supply, globe = self.problem.travel, self.problem.supply, self.positions.globe
        if globe is None or not (travel.roads and travel.roads.extract):
            return {}
        legs: list[Leg] = [
            (x.vehicle, *leg) for x in self.study.drawn for leg in pairwise(x.course)
        ]
        legs += [(None, *leg) for _, nodes in self._supply() for leg in pairwise(nodes)]
        rules: dict[int | None, Travel] = {None: supply.travel if supply else travel}
        rules |= {row: travel.of(row) for row in range(len(self.problem.vehicles))}
        # A leg that is driven twice is drawn twice, and so counts twice among the points.
        lines = leg_lines([(rules[own], origin, end) for own, origin, end in legs], MOST_BENDS)
        return {leg: points(globe.project(line)) for leg, line in zip(legs, lines, strict=True)}

    def _pins(self) -> Iterator[Pin]:
        problem, plan = self.problem, self.study.result.plan
        for node, fate in enumerate(self.study.fates):
            yield Pin(node, DEPOT_PINS.get(fate, "closed") if plan else "candidate")
        used = {node for route in self.study.routes for node in route.places}
        for parts in (plan.shipments, plan.supply_routes) if plan else ():
            used.update(self.study.node_of["plant", each.plant] for each in parts)
        others = problem.facility_nodes, problem.station_nodes, problem.plant_nodes
        for kind, nodes in zip(("facility", "station", "plant"), others, strict=True):
            for node in nodes:
                yield Pin(node, kind if node in used or not plan else f"{kind} unused")

    def _colours(self) -> dict[int, str]:
        """For each open depot, the colour whose nearest other use is farthest away."""
        points = self.positions.points[: len(self.problem.depots)]
        clearance = np.full((len(PALETTE), len(points)), np.inf)
        colours = {}
        for depot in sorted(self.study.depots_that("opens", "stays")):
            choice = int(clearance[:, depot].argmax())
            away = np.linalg.norm(points - points[depot], axis=1)
            clearance[choice] = np.minimum(clearance[choice], away)
            colours[depot] = PALETTE[choice]
        return colours


def _shortened(names: dict[int, str]) -> dict[int, str]:
    """Long names lose their middle, unless that is what tells them apart."""
    half = LONGEST_LABEL // 2
    cut = {
        node: f"{name[:half].rstrip()}…{name[-half:].lstrip()}"
        if name[LONGEST_LABEL + 1 :]
        else name
        for node, name in names.items()
    }
    uses = Counter(cut.values())
    return {node: label if uses[label] == 1 else names[node] for node, label in cut.items()}
