"""The papers' recipes. Each gives the statements of a spec."""

import math
from random import Random

from lrpdsl.io.generators.parts import Row, nearest, point, roomy, table, vehicle
from lrpdsl.problem import SpecError

# Each type's filling coefficient, fixed cost and count, in a fleet mix.
WU_FLEET = ((0.9, 200, 5), (0.8, 300, 4), (0.7, 400, 3), (0.6, 600, 2))


def wu2002(
    chance: Random, customers: int = 50, depots: int = 0, filling: float = 0.0, mix: int = 1
) -> list[str]:
    """Capacitated depots, with one vehicle type or a limited mix."""
    if filling and mix > 1:
        raise SpecError("--filling is for one vehicle type, so it cannot go with --mix")
    depots = depots or max(2, round(customers / 9))  # a tenth of all places
    shops = [point(chance, 100) | {"demand": chance.randint(1, 50)} for _ in range(customers)]
    demands = [shop["demand"] for shop in shops]
    capacity = roomy(20 * sum(demands) / (customers + depots), depots, demands)
    sites = [
        point(chance, 100) | {"opening_cost": 240, "capacity": capacity} for _ in range(depots)
    ]

    def size(coefficient: float) -> int:
        return max(round(coefficient * capacity / 2), *demands)

    if mix == 1:
        fleet = [vehicle("van", capacity=size(filling or 0.7), fixed_cost=20)]
    else:
        room = sum(size(share) * count for share, _, count in WU_FLEET[:mix])
        multiple = math.ceil(1.2 * sum(demands) / room)  # the paper's counts carry only so much
        fleet = [
            vehicle(f"type{n}", capacity=size(share), fixed_cost=cost, count=count * multiple)
            for n, (share, cost, count) in enumerate(WU_FLEET[:mix], 1)
        ]
    return [table("depots", sites), table("customers", shops), "\n".join(fleet)]


def ozyurt2007(
    chance: Random, customers: int = 25, depots: int = 5, existing: int = 1, layout: str = "uniform"
) -> list[str]:
    """Existing and candidate depots, with opening, closing and operating costs."""
    if existing > depots:
        raise SpecError(f"--existing {existing} is more than the {depots} depots")

    def anywhere() -> Row:
        return {"x": chance.uniform(-150, 150), "y": chance.uniform(-125, 125)}

    def on_lines() -> Row:
        lines = [{"x": x} for x in (-50, 50)] + [{"y": y} for y in (-62.5, 0, 62.5)]
        return anywhere() | chance.choice(lines)

    def clustered() -> Row:
        site = chance.choice(sites)
        return {
            axis: chance.uniform(max(site[axis] - 40, -edge), min(site[axis] + 40, edge))
            for axis, edge in (("x", 150), ("y", 125))
        }

    sites: list[Row] = []
    for number in range(depots):
        present, fixed = number < existing, chance.choice((25, 30, 35))
        place = {"x": 0, "y": 0} if number == 0 else anywhere() if present else on_lines()
        costs = {"opening_cost": "" if present else fixed, "closing_cost": fixed if present else ""}
        costs |= {"operating_cost": chance.choice((35, 40, 45)), "vehicle_cost": 3}
        sites.append(place | {"existing": str(present).lower()} | costs)
    locate = {"uniform": anywhere, "lines": on_lines, "clustered": clustered}[layout]
    shops = [locate() | {"demand": round(chance.uniform(5, 10), 2)} for _ in range(customers)]
    routes = next(
        (k for most, k in ((15, 4.5), (25, 5), (30, 5.5), (60, 6)) if customers <= most), 7
    )
    capacity = max(10, math.ceil(sum(shop["demand"] for shop in shops) / routes))
    return [table("depots", sites), table("customers", shops), vehicle("van", capacity=capacity)]


def nikbakhsh2010(
    chance: Random, customers: int = 25, depots: int = 10, plants: int = 5, ratio: float = 2.0
) -> list[str]:
    """Direct supply from plants, and soft windows with a fee and a deadline."""
    shops = [point(chance, 1000) | {"demand": chance.randint(7, 30)} for _ in range(customers)]
    total = sum(shop["demand"] for shop in shops)
    sizes = [chance.uniform(30, 140) for _ in range(depots)]
    stretch = ratio * total / sum(sizes)
    sites = [point(chance, 1000) | {"capacity": max(30, round(size * stretch))} for size in sizes]
    day = max(2000, math.ceil(2.5 * max(nearest(shop, sites) for shop in shops)))
    for site in sites:
        root = math.sqrt(site["capacity"])
        site["opening_cost"] = chance.uniform(20, 80) + chance.uniform(100, 110) * root
        site["unit_cost"] = chance.uniform(1.5, 3) + chance.uniform(0.01, 0.03) * root
        site["latest"] = day
    for shop in shops:
        shop |= _soft_window(chance, day, nearest(shop, sites))
        shop["late_fee"] = chance.uniform(120, 180) + shop["demand"] * chance.uniform(3, 5)
    outputs = [chance.uniform(100, 600) for _ in range(plants)]
    stretch = max(1, 1.2 * total / sum(outputs))
    works = [point(chance, 1000) | {"capacity": math.ceil(size * stretch)} for size in outputs]
    return [
        table("plants", works),
        table("depots", sites),
        table("customers", shops),
        vehicle("van", capacity=140, fixed_cost=250, distance_cost=0.5),
        "windows soft\nsupply direct { rate = 0.0075 }",
    ]


def _soft_window(chance: Random, day: float, distance: float) -> Row:
    """Drawn again until a vehicle from the nearest depot can keep it and be back in time."""
    while True:
        middle, reach = chance.uniform(0.15, 0.85) * day, chance.normalvariate(0.1, 0.04) * day
        first, last = max(0, middle - reach), min(middle + reach, day)
        if reach > 1 and distance < last and first + distance < day:
            return {"earliest": first, "latest": last - reach / 2, "deadline": last}


def setak2014(chance: Random, customers: int = 10, facilities: int = 3) -> list[str]:
    """One vehicle that reloads at facilities. The paper gives no recipe, so this one is ours."""
    shops = [point(chance, 100) | {"demand": chance.randint(5, 20)} for _ in range(customers)]
    stores = [
        point(chance, 100) | {"visit_cost": chance.randint(10, 30)} for _ in range(facilities)
    ]
    return [
        table("depots", [point(chance, 100)]),
        table("facilities", stores),
        table("customers", shops),
        vehicle("van", capacity=45, count=1),
        "reload at facilities",
    ]


def hosseinabadi2017(chance: Random, customers: int = 15, depots: int = 5) -> list[str]:
    """Capacitated depots and hard windows."""
    sites = [point(chance, 50) for _ in range(depots)]
    shops: list[Row] = []
    while len(shops) < customers:
        shop = point(chance, 50) | {"demand": chance.randint(10, 20)}
        shop |= {"earliest": chance.randint(0, 20), "latest": chance.randint(30, 50)}
        if nearest(shop, sites) <= shop["latest"]:
            shops.append(shop)
    capacity = roomy(200, depots, [shop["demand"] for shop in shops])
    terms = {"opening_cost": 200, "capacity": capacity, "earliest": 0, "latest": 100}
    return [
        table("depots", [site | terms for site in sites]),
        table("customers", shops),
        vehicle("van", capacity=80, count=max(10, math.ceil(2 * customers / 3)), max_distance=200),
        "windows hard",
    ]
