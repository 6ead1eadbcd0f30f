"""What the plan costs: by part, by period and by customer."""

from collections.abc import Iterator

from lrpdsl.report.html.grids import Cell, Grid, Sums, choice, numbers, words
from lrpdsl.report.html.ledger import Figure
from lrpdsl.report.html.study import Keys, Study
from lrpdsl.report.html.usage import Usage
from lrpdsl.report.layout import money

PART_NAMES = {
    "opening": "Opening depots",
    "operating": "Running depots",
    "closing": "Closing depots",
    "handling": "Handling at depots",
    "vehicles": "Vehicles",
    "owning": "Owning vehicles",
    "distance": "Distance driven",
    "time": "Time and overtime",
    "lateness": "Lateness",
    "facilities": "Facilities",
    "stations": "Stations",
    "supply": "Supply",
    "skipped": "Unserved customers",
}


def part_names(study: Study) -> dict[str, str]:
    """Each part of the plan's cost, or of the start plan's, with its heading."""
    result = study.result
    parts = [*result.costs, *result.start_costs]
    parts += [part for depot in result.itinerary.depots for part in depot.costs]
    stated = result.itinerary.stated_costs
    return {part: part if part in stated else PART_NAMES.get(part, part) for part in parts}


def period_grids(usage: Usage) -> Iterator[Grid]:
    study, uses = usage.study, usage.study.result.itinerary.periods
    sums = Sums(usage.ledger, "period", range(len(uses)), usage.duration)
    keys = [{"period": number} for number in range(len(uses))]
    names = words("Period", (choice("period", use.id) for use in uses))
    weights = numbers("Weight", (use.weight for use in uses))
    work = [
        sums("Routes", "routes"),
        sums("Visits", "visits"),
        sums(usage.carried, "carried"),
        sums(study.with_unit("Distance"), Figure("distance", "money")),
        sums("Time", Figure("time", "duration")),
        sums("Late", "late"),
        numbers("Unserved", (len(use.unserved) or None for use in uses), style="r overall"),
    ]
    tones = ["kept" * (day is study.busiest) for day in study.days]
    note = "The work of one such period. It counts as often as its weight."
    yield Grid("periods", "Periods", [names, weights, *work], keys, tones, "period", note, most=14)
    costs = [
        *(sums(name, Figure(f"cost {part}", "money")) for part, name in part_names(study).items()),
        sums("Cost of one", Figure("cost", "money")),
        numbers("Times its weight", (x.cost * x.weight for x in uses), money, "r overall"),
    ]
    once = sum(study.result.itinerary.paid_once.values())
    note = f"The rest of the plan's cost, {money(once)}, is paid once." * bool(once)
    yield Grid(
        "period-costs", "Costs by period", [names, *costs], keys, tones, "period", note, most=10
    )


def cost_to_serve(usage: Usage) -> Grid:
    study = usage.study
    ranked = sorted(study.result.itinerary.customers, key=lambda each: -each.cost)
    nodes = [study.node_of["customer", each.customer] for each in ranked]
    rows = [node - study.problem.customer_nodes.start for node in nodes]
    described = study.descriptions(study.problem.customers)
    per_unit = (each.cost / each.delivered if each.delivered else None for each in ranked)
    columns = [
        words("Customer", (choice("customer", each.customer) for each in ranked)),
        *(words(heading, (cells[row] for row in rows)) for heading, cells in described.items()),
        words("Depot", (each.depot or Cell("unserved", tone="bad") for each in ranked)),
        *[numbers("Visits", (each.visits for each in ranked))] * (study.visits_heading == "Visits"),
        numbers(usage.carried, (each.delivered for each in ranked)),
        numbers("Cost", (each.cost for each in ranked), money),
        numbers("Cost a unit", per_unit, money),
    ]
    homes: dict[int, set[int]] = {node: set() for node in nodes}
    for route in study.routes:
        for node in homes.keys() & route.places:
            homes[node].add(route.depot)
    keys: list[Keys] = [{"depot": tuple(sorted(homes[node])), "customer": node} for node in nodes]
    note = "Each customer's share of the plan's cost" + ", over all periods" * study.periodic
    note += ", the dearest first. Dropping a customer may save less than its share."
    return Grid("serving", "Cost to serve", columns, keys, note=note, most=10)
