"""How far a plan uses its depots, vehicle types and other sites."""

from collections.abc import Iterator, Mapping, Sequence

from lrpdsl.report.html.grids import MOST_ROWS, Cell, Grid, Sums, choice, numbers, words
from lrpdsl.report.html.ledger import Figure, Ledger
from lrpdsl.report.html.study import FATES, Study
from lrpdsl.report.html.timeline import Format
from lrpdsl.report.proof import finite

MOST_PASSED_OVER = 6  # depots that are listed unasked, though nothing happens to them


class Usage:
    def __init__(
        self, study: Study, ledger: Ledger, colours: Mapping[int, str], duration: Format
    ) -> None:
        self.study, self.problem, self.ledger = study, study.problem, ledger
        self.colours, self.duration = colours, duration
        self.carried = "Collected" if study.unloading else "Delivered"
        self.handled = "Unloaded" if study.unloading else "Loaded"
        weighing = "Periods count as often as their weights, unless one is chosen."
        self.over_periods = weighing * study.periodic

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
            words("Size", (self._size(row) for row in rows)),
            sums("Routes", "routes"),
            sums(study.visits_heading, "visits"),
            carried,
            *[load] * (load.cells != carried.cells),
            sums("Trips for others", "guests"),
            words(
                "Busiest period",
                map(_period, (uses[row].busiest_period for row in rows)),
                "overall",
            ),
            *[sums("Most in a period", Figure("load", peak=True), "peak")] * study.periodic,
            numbers("Capacity", (uses[row].capacity for row in rows)),
            sums("Used", Figure("used", "share", peak=True)),
            sums("Cost", Figure("cost", "money")),
        ]
        tones = [{"closes": "kept", "not opened": "faint"}.get(fate, "") for fate in fates]
        keys = [{"depot": row} for row in rows]
        passed_over = fates.count("not opened")
        most = min(len(rows) - passed_over * (passed_over > MOST_PASSED_OVER), MOST_ROWS) or 1
        note = self.over_periods + " A depot's use is that of its busiest period." * study.periodic
        return Grid("depots", "Depots", columns, keys, tones, "depot", note, most)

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
            *[sums("Most in a period", Figure("journeys", peak=True), "peak")] * study.periodic,
            numbers("Available", map(finite, counts.values())),
            sums(study.visits_heading, "visits"),
            sums(study.with_unit("Distance"), Figure("distance", "money")),
            sums("Time", Figure("time", "duration")),
            sums("Overtime", Figure("overtime", "duration")),
            sums("Breaks", "breaks"),
            sums("Picked up", "collected"),
            sums("Mean fill of a trip", Figure("fill demand", "share", "trips")),
            *(sums(f"By {x}", Figure(f"fill {x}", "share", "trips")) for x in problem.measures),
            sums("Cost to serve", Figure("cost", "money")),
        ]
        used = self.ledger.totals(Figure("journeys"), "vehicle")
        tones = ["" if row in used else "faint" for row in rows]
        keys = [{"vehicle": row} for row in rows]
        return Grid("vehicles", "Vehicles", columns, keys, tones, "vehicle", self.over_periods)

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

    def fleet(self) -> Grid:
        owned, problem = self.study.result.itinerary.owned, self.problem
        depots = [problem.depots.row_of[each.depot] for each in owned]
        columns = [
            words("Depot", map(self.depot, depots)),
            words("Type", (choice("vehicle", each.vehicle) for each in owned)),
            numbers("Vehicles", (each.owned for each in owned)),
            words("All out in", (_period(each.busiest_period) for each in owned)),
        ]
        types = (problem.vehicles.row_of[each.vehicle] for each in owned)
        keys = [{"depot": x, "vehicle": y} for x, y in zip(depots, types, strict=True)]
        note = "A depot owns as many of a type as it ever sends out in one period."
        return Grid("fleet", "The fleet to own", columns, keys, note=note * self.study.periodic)

    def _size(self, row: int) -> str:
        result = self.study.result
        use = result.itinerary.depots[row]
        before = result.baseline and result.baseline.plan.depot_sizes.get(use.depot)
        return (
            f"{use.size}, was {before}"
            if use.size and before and before != use.size
            else use.size or ""
        )

    def _sums(self, key: str, values: Sequence[int]) -> Sums:
        return Sums(self.ledger, key, values, self.duration)


def _period(name: str | None) -> Cell:
    return choice("period", name) if name else Cell("")
