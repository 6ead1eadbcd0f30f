"""How far a plan uses its depots, vehicle types and other sites."""

from collections.abc import Iterator, Mapping, Sequence

from lrpdsl.report.html.grids import Cell, Grid, Sums, choice, numbers, words
from lrpdsl.report.html.ledger import Figure, Ledger
from lrpdsl.report.html.study import FATES, Study
from lrpdsl.report.html.timeline import Format
from lrpdsl.report.proof import finite


class Usage:
    def __init__(
        self, study: Study, ledger: Ledger, colours: Mapping[int, str], duration: Format
    ) -> None:
        self.study, self.problem, self.ledger = study, study.problem, ledger
        self.colours, self.duration = colours, duration
        self.carried = "Collected" if study.unloading else "Delivered"
        self.handled = "Unloaded" if study.unloading else "Loaded"

    def depot(self, row: int) -> Cell:
        return choice("depot", self.problem.depots.ids[row], self.colours.get(row, ""))

    def depots(self) -> Grid:
        study, uses = self.study, self.study.result.itinerary.depots
        rows = study.depots_that(*FATES)
        sums = self._sums("depot", rows)
        carried = sums(self.carried, "carried")
        load = sums(f"{self.handled} here", "load")
        fates = [study.fates[row] for row in rows]
        columns = [
            words("Depot", map(self.depot, rows)),
            words("Decision", (Cell(fate, tone=f"fate {fate}") for fate in fates)),
            words("Size", (uses[row].size or "" for row in rows)),
            sums("Routes", "routes"),
            sums(study.visits_heading, "visits"),
            carried,
            *[load] * (load.cells != carried.cells),
            sums("Trips for others", "guests"),
            *[sums("Most in a period", Figure("load", peak=True))] * study.periodic,
            numbers("Capacity", (uses[row].capacity for row in rows)),
            sums("Used" + " at the peak" * study.periodic, Figure("used", "share", peak=True)),
        ]
        tones = [{"closes": "kept", "not opened": "faint"}.get(fate, "") for fate in fates]
        return Grid("depots", "Depots", columns, [{"depot": row} for row in rows], tones, "depot")

    def vehicles(self) -> Grid:
        study, problem = self.study, self.problem
        rows = range(len(study.vehicles))
        sums = self._sums("vehicle", rows)
        counts = dict(zip(problem.vehicles.ids, problem.vehicles.count, strict=True))
        if study.truck:
            counts.setdefault(study.truck.vehicle, study.truck.count)
        columns = [
            words("Type", (choice("vehicle", name) for name in study.vehicles)),
            sums("Routes", "routes"),
            sums("Supply trips", "supply trips"),
            *[sums("Most in a period", Figure("journeys", peak=True))] * study.periodic,
            numbers("Available", map(finite, counts.values())),
            sums(study.visits_heading, "visits"),
            sums(study.with_unit("Distance"), Figure("distance", "money")),
            sums("Time", Figure("time", "duration")),
            sums("Overtime", Figure("overtime", "duration")),
            sums("Breaks", "breaks"),
            sums("Picked up", "collected"),
            sums("Mean fill of a trip", Figure("fill demand", "share", "trips")),
            *(sums(f"By {x}", Figure(f"fill {x}", "share", "trips")) for x in problem.measures),
        ]
        used = self.ledger.totals(Figure("journeys"), "vehicle")
        tones = ["" if row in used else "faint" for row in rows]
        keys = [{"vehicle": row} for row in rows]
        return Grid("vehicles", "Vehicles", columns, keys, tones, "vehicle")

    def sites(self) -> Iterator[Grid]:
        problem = self.problem
        calls, amounts = (self.ledger.totals(Figure(x), "site") for x in ("calls", "handled"))
        shipped = "Received" if self.study.unloading else "Shipped"
        kinds = [
            ("facility", "Facilities", problem.facility_nodes, "Visits", self.handled),
            ("station", "Stations", problem.station_nodes, "Calls", ""),
            ("plant", "Plants", problem.plant_nodes, "", shipped),
        ]
        for kind, title, nodes, calling, handling in kinds:
            rows = sorted(nodes, key=lambda node: (-calls.get(node, 0), -amounts.get(node, 0)))
            used = [node in calls or node in amounts for node in rows]
            sums = self._sums("site", rows)
            columns = [
                words(kind.capitalize(), (choice(kind, problem.node_ids[node]) for node in rows)),
                words("Status", ("used" if each else "not used" for each in used)),
                sums(calling, "calls"),
                sums(handling, "handled"),
            ]
            keys, tones = [{"site": node} for node in rows], ["faint" * (not x) for x in used]
            yield Grid(title.lower(), title, columns, keys, tones, "site")

    def _sums(self, key: str, values: Sequence[int]) -> Sums:
        return Sums(self.ledger, key, values, self.duration)
