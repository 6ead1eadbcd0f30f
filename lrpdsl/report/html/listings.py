"""The tables that name single stops and shipments, in the periods whose routes the page holds."""

from collections.abc import Iterator, Sequence

from lrpdsl.report.html.grids import Cell, Column, Grid, choice, numbers, words
from lrpdsl.report.html.routes import ShownRoute
from lrpdsl.report.html.study import Day, Keys, Study
from lrpdsl.report.html.timeline import Lane, Timeline
from lrpdsl.report.layout import money

Call = tuple[ShownRoute, int, Lane]  # with its place


def listings(study: Study, timeline: Timeline) -> Iterator[Grid]:
    calls = [
        (route, place, lane)
        for route in study.drawn
        for place, lane in zip(route.places, timeline.lanes[route.number], strict=True)
    ]
    yield _late(study, timeline, [call for call in calls if call[2].visit.late])
    yield _unserved(study)
    shared = sorted((x for x in calls if x[2].visit.amount is not None), key=lambda x: x[1])
    amounts = numbers("Amount", (lane.visit.amount for *_, lane in shared))
    yield _of_calls(study, "shared", "Shared orders", shared, amounts)
    yield _tours(study)
    yield _shipments(study)


def _periods(study: Study, days: Sequence[Day]) -> Column:
    return words("Period", (choice("period", day.id) for day in days if study.periodic))


def _of_calls(study: Study, name: str, title: str, calls: Sequence[Call], *more: Column) -> Grid:
    routes = [route for route, *_ in calls]
    columns = [
        words("Customer", (choice("customer", lane.visit.id) for *_, lane in calls)),
        _periods(study, [study.days[route.period] for route in routes]),
        words("Route", (choice("route", route.number) for route in routes), "r"),
        words("Depot", (choice("depot", route.journey.depot) for route in routes)),
        *more,
    ]
    return Grid(name, title, columns, [{**route.keys, "place": place} for route, place, _ in calls])


def _late(study: Study, timeline: Timeline, calls: list[Call]) -> Grid:
    calls.sort(key=lambda call: -call[2].visit.late)
    lanes = [lane for *_, lane in calls]
    delays = (Cell(timeline.duration(lane.visit.late), tone="bad") for lane in lanes)
    columns = (
        words("Window", (lane.window for lane in lanes), "r"),
        numbers("Starts", (lane.visit.start for lane in lanes), timeline.moment),
        words("Late by", delays, "r"),
    )
    return _of_calls(study, "late", "Late stops", calls, *columns)


def _unserved(study: Study) -> Grid:
    left = [(day, name) for day in study.drawn_days for name in study.left_out(day)]
    rows = [(day.problem.customers, day.problem.customers.row_of[name]) for day, name in left]
    columns = [
        words("Customer", (choice("customer", name) for _, name in left)),
        _periods(study, [day for day, _ in left]),
        numbers("Demand", (table.demand[row] for table, row in rows)),
        numbers("Cost of leaving it", (table.skip_cost[row] for table, row in rows), money),
    ]
    keys: list[Keys] = [
        {"period": day.number, "place": study.node_of["customer", name]} for day, name in left
    ]
    return Grid("unserved", "Unserved customers", columns, keys)


def _tours(study: Study) -> Grid:
    tours = [(day, tour) for day in study.drawn_days for tour in day.plan.supply_routes]
    depots = study.problem.depots.row_of
    loads = (sum(day.depot_loads[depots[name]] for name in tour.depots) for day, tour in tours)
    columns = [
        words("Plant", (choice("plant", tour.plant) for _, tour in tours)),
        _periods(study, [day for day, _ in tours]),
        words("Depots", (", ".join(tour.depots) for _, tour in tours)),
        numbers("Load", loads),
    ]
    keys = [study.supply_keys(day, tour.plant, tour.depots) for day, tour in tours]
    return Grid("supply", "Supply tours", columns, keys)


def _shipments(study: Study) -> Grid:
    sent = [(day, each) for day in study.drawn_days for each in day.plan.shipments]
    towards = "From depot" if study.unloading else "To depot"
    columns = [
        words("Plant", (choice("plant", each.plant) for _, each in sent)),
        _periods(study, [day for day, _ in sent]),
        words(towards, (choice("depot", each.depot) for _, each in sent)),
        numbers("Amount", (each.amount for _, each in sent)),
        numbers("Trips", (each.trips for _, each in sent)),
    ]
    keys = [study.supply_keys(day, each.plant, [each.depot]) for day, each in sent]
    return Grid("shipments", "Shipments", columns, keys)
