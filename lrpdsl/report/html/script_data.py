"""What the report's scripts need to know, beside what they read on the page."""

from collections import Counter
from typing import Any

from lrpdsl.problem.constants import EARTH_RADIUS
from lrpdsl.report.html.ledger import Ledger
from lrpdsl.report.html.network import PIN_KINDS, Network
from lrpdsl.report.html.study import Study
from lrpdsl.report.layout import counted, money, quantity

KM_PER_MILE = 1.609344


def script_data(study: Study, network: Network, ledger: Ledger, in_minutes: bool) -> dict[str, Any]:
    details = [
        ", ".join(filter(None, cells))
        for table in study.problem.places
        for _, *cells in zip(table.ids, *study.descriptions(table).values(), strict=True)
    ]
    places = zip(network.points, study.node_of, _notes(study, network), details, strict=True)
    globe, unit = network.positions.globe, study.distance_unit or "km"
    radius = EARTH_RADIUS / (KM_PER_MILE if unit == "mi" else 1)
    return {
        "places": [[*point, *name, *words] for point, name, *words in places],
        "vehicles": study.vehicles,
        "periods": [
            {"name": day.id, "weight": day.weight, "drawn": day in study.drawn_days}
            for day in study.days
        ],
        "busiest": study.busiest.number,
        "routes": [route.keys | {"course": route.course} for route in study.drawn],
        "ledger": ledger.data(),
        "inMinutes": in_minutes,
        "globe": globe
        and {"corner": globe.corner.tolist(), "scale": globe.scale, "radius": radius, "unit": unit},
    }


def _notes(study: Study, network: Network) -> list[str]:
    """By node, what the map says of it."""
    problem, result = study.problem, study.result
    notes = {node: [PIN_KINDS[kind]] for node, kind in network.pins}
    for node, trips in network.hosts.items():
        notes[node].append(f"{counted(trips, 'trip')} for others")
    for each in result.plan.shipments if result.plan and not study.periodic else ():
        if each.trips:
            shuttles = counted(each.trips, "shuttle trip")
            notes[problem.depots.row_of[each.depot]].append(f"{shuttles} from {each.plant}")
    if study.periodic:
        days = Counter(
            node for day in study.days for node in {x for route in day.routes for x in route.places}
        )
        for node in problem.customer_nodes:
            notes[node] = [f"Served in {days[node]:,} of {counted(len(study.days), 'period')}"]
    else:
        customers = problem.customer_nodes, problem.customers.demand, problem.customers.pickup
        for node, demand, pickup in zip(*customers, strict=True):
            notes[node] = [f"Demand {quantity(demand)}"]
            notes[node] += [f"pickup {quantity(pickup)}"] if pickup else []
    for word, names in {
        "unserved": result.left_out,
        "not chosen": result.itinerary.unchosen,
    }.items():
        for name in names:
            notes[study.node_of["customer", name]].append(word + " at times" * study.periodic)
    for served in result.itinerary.customers:
        notes[study.node_of["customer", served.customer]].append(f"costs {money(served.cost)}")
    return [", ".join(notes[node]) for node in range(len(notes))]
