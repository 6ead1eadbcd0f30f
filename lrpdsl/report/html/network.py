"""The map: places and routes as SVG paths, and what its script needs to know of them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.problem import Problem
from lrpdsl.report.html.positions import HEIGHT, WIDTH, positions
from lrpdsl.report.html.rendering import PALETTE
from lrpdsl.report.html.routes import ShownRoute
from lrpdsl.report.layout import counted, quantity
from lrpdsl.report.result import Result

PIN_KINDS = {
    "candidate": "Depot",
    "open": "Open depot",
    "closing": "Existing depot, closed",
    "closed": "Depot not opened",
    "facility": "Facility",
    "facility unused": "Facility not used",
    "station": "Station",
    "station unused": "Station not used",
    "plant": "Plant",
    "plant unused": "Plant not used",
}


class Pin(NamedTuple):
    """A place that is drawn with a symbol and a name."""

    node: int
    kind: str  # a key of PIN_KINDS


class Network:
    size = WIDTH, HEIGHT
    legend = PIN_KINDS

    def __init__(self, problem: Problem, result: Result, routes: Sequence[ShownRoute]) -> None:
        self.problem, self.plan, self.routes = problem, result.plan, routes
        self.positions = positions(problem)
        self.points: list[list[float]] = self.positions.points.tolist()
        self.spots = [f"{x} {y}" for x, y in self.points]
        self.visited = {node for route in routes for node in route.nodes}
        node_of = dict(zip(problem.customers.ids, problem.customer_nodes, strict=True))
        self.unserved = [node_of[name] for name in result.left_out]
        self.unchosen = [node_of[name] for name in result.itinerary.unchosen]
        self.late = [node for route in routes for node in route.late]
        depots = enumerate(result.itinerary.depots)
        self.hosts = {node: use.guest_trips for node, use in depots if use.guest_trips}
        self.supply = list(self._supply())
        self.pins = list(self._pins())
        self.colours = self._colours()
        # Dots and lines get finer as the map gets fuller.
        self.dot = round(float(np.clip(100 / len(problem.customers) ** 0.5, 2.2, 8)), 1)

    def colour(self, route: ShownRoute) -> str:
        """That of its depot, unless there is only one."""
        if len(self.colours) > 1:
            return self.colours[route.depot]
        return PALETTE[(route.number - 1) % len(PALETTE)]

    def line(self, nodes: Iterable[int]) -> str:
        return "M" + "L".join(self.spots[node] for node in nodes)

    def dots(self, nodes: Iterable[int]) -> str:
        """Lines of no length, whose round ends keep their size at any zoom."""
        return "".join(f"M{self.spots[node]}h0" for node in nodes)

    def drawing(self, route: ShownRoute) -> dict[str, str]:
        """The legs between customers and stations, the other legs, and the customers."""
        customers, stations = self.problem.customer_nodes, self.problem.station_nodes
        paths = {"approach": "", "round": ""}
        for leg in pairwise(self._course(route)):
            inner = all(node in customers or node in stations for node in leg)
            paths["round" if inner else "approach"] += self.line(leg)
        return paths | {"dots": self.dots(node for node in route.nodes if node in customers)}

    def data(self) -> dict[str, Any]:
        problem = self.problem
        notes = {node: PIN_KINDS[kind] for node, kind in self.pins}
        for node, trips in self.hosts.items():
            notes[node] += f", {counted(trips, 'trip')} for others"
        for each in self.plan.shipments if self.plan else ():
            if each.trips:
                shuttles = counted(each.trips, "shuttle trip")
                notes[problem.depots.row_of[each.depot]] += f", {shuttles} from {each.plant}"
        customers = problem.customer_nodes, problem.customers.demand, problem.customers.pickup
        for node, demand, pickup in zip(*customers, strict=True):
            notes[node] = f"Demand {quantity(demand)}"
            notes[node] += f", pickup {quantity(pickup)}" if pickup else ""
        notes |= {node: f"{notes[node]}, unserved" for node in self.unserved}
        notes |= {node: f"{notes[node]}, not chosen" for node in self.unchosen}
        places = enumerate(zip(self.points, problem.node_ids, strict=True))
        return {
            "places": [[*point, name, notes[node]] for node, (point, name) in places],
            "customers": [problem.customer_nodes.start, problem.customer_nodes.stop],
            "routes": [self._course(route) for route in self.routes],
            "km": self.positions.km,
        }

    def _course(self, route: ShownRoute) -> list[int]:
        return [route.depot, *route.nodes, *[route.depot] * route.returns]

    def _supply(self) -> Iterator[list[int]]:
        """The nodes of each supply tour and shipment, from its plant."""
        problem, depots = self.problem, self.problem.depots.row_of
        plants = dict(zip(problem.plants.ids, problem.plant_nodes, strict=True))
        for tour in self.plan.supply_routes if self.plan else ():
            nodes = [plants[tour.plant], *(depots[name] for name in tour.depots)]
            # The way back from a single depot would fill the gaps between the dashes.
            yield nodes + nodes[:1] * (len(nodes) > 2)
        for shipment in self.plan.shipments if self.plan else ():
            yield [plants[shipment.plant], depots[shipment.depot]]

    def _pins(self) -> Iterator[Pin]:
        problem = self.problem
        opened = set(self.plan.open_depots if self.plan else ())
        for node, name in enumerate(problem.depots.ids):
            if name in opened or not self.plan:
                yield Pin(node, "open" if self.plan else "candidate")
            else:
                yield Pin(node, "closing" if problem.depots.existing[node] else "closed")
        used = self.visited | {nodes[0] for nodes in self.supply}
        others = problem.facility_nodes, problem.station_nodes, problem.plant_nodes
        for kind, nodes in zip(("facility", "station", "plant"), others, strict=True):
            for node in nodes:
                yield Pin(node, kind if node in used or not self.plan else f"{kind} unused")

    def _colours(self) -> dict[int, str]:
        """For each open depot, the colour whose nearest other use is farthest away."""
        points = self.positions.points[: len(self.problem.depots)]
        clearance = np.full((len(PALETTE), len(points)), np.inf)
        colours = {}
        for depot in (pin.node for pin in self.pins if pin.kind == "open"):
            choice = int(clearance[:, depot].argmax())
            away = np.linalg.norm(points - points[depot], axis=1)
            clearance[choice] = np.minimum(clearance[choice], away)
            colours[depot] = PALETTE[choice]
        return colours
