"""Small random specs over all combinations of variants.

`python -m tests.properties.specs SEED FOLDER` writes one out, to try with `lrpc`.
"""

import random
import sys
from pathlib import Path

from tests.properties.operating import RULES, OperatingRules

VARIANTS = (
    "depot_limits",
    "depot_costs",
    "redesign",
    "opening",
    "fleet",
    "duration",
    "distance",
    "windows",
    "facilities",
    "depot_reload",
    "supply",
    "matrix",
)


def write_spec(seed, folder):
    """Write the spec of `seed`, with its matrices, and return its path."""
    for name, text in Draw(seed).files().items():
        (Path(folder) / name).write_text(text, encoding="utf-8")
    return Path(folder) / "spec.lrp"


class Draw:
    def __init__(self, seed, source=None):
        self.seed = seed
        self.random = source or random.Random(seed)
        density = self.random.choice([0.15, 0.3, 0.5, 0.8])
        self.variants = [name for name in VARIANTS if self.chance(density)]
        self.operating = []
        self.windows = self.pick("hard", "soft") if self.has("windows") else "none"
        reloads = self.has("facilities") or self.has("depot_reload")
        self.customers = self.ids("c", self.pick(1, 2, 3, 3, 4, 4, 4, 4 if reloads else 5))
        self.depots = self.ids("D", self.pick(1, 2, 2, 3))
        self.facilities = self.ids("F", self.pick(1, 2) * self.has("facilities"))
        self.plants = self.ids("P", self.pick(1, 2) * self.has("supply"))
        self.unit = self.pick(1, 1, 0.1, 0.37)  # of load: 0.1 + 0.2 must fit in 0.3
        self.demands = [0 if self.chance(0.12) else self.whole(1, 9) for _ in self.customers]
        self.side = self.pick(3, 30, 30, 30)  # on a small map, places coincide
        self.matrices = {}
        self.fleet = ["van", "lorry", "bike"][: self.pick(1, 2, 2, 3) if self.has("fleet") else 1]
        # Only odd seeds have operating rules, so that half of the specs stay plain.
        self.operating = [name for name in RULES if seed % 2 and self.chance(min(density, 0.5))]
        self.rules = OperatingRules(self)

    def files(self):
        parts = [
            f"# Seed {self.seed}: {', '.join(self.variants + self.operating) or 'no variants'}",
            self.table("depots", self.depots, self.depot_columns()),
            self.table("customers", self.customers, self.customer_columns() | self.rules.columns()),
            *self.vehicles(),
            self.travel(),
            f"windows {self.windows}",
            *self.opening(),
            *self.reloads(),
            *self.supply(),
            *self.rules.statements(),
        ]
        return {"spec.lrp": "\n".join(parts) + "\n", **self.matrices}

    def has(self, variant):
        return variant in self.variants or variant in self.operating

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, *choices):
        return self.random.choice(choices)

    def whole(self, least, most):
        return self.random.randint(least, most)

    def ids(self, prefix, count):
        return [f"{prefix}{number}" for number in range(1, count + 1)]

    def column(self, rows, least, most, blank=0.0):
        return ["" if self.chance(blank) else self.whole(least, most) for _ in rows]

    def load(self, units):
        return round(units * self.unit, 6)

    def limit(self):
        """A limit on load. Often some of the orders fill it exactly."""
        some = sum(demand for demand in self.demands if self.chance(0.6))
        least = max(1, *self.demands) - self.chance(0.03)
        return self.load(max(1, least, some + self.pick(0, 0, 0, 1, 5)))

    def limits(self, rows):
        return ["" if self.chance(0.25) else self.limit() for _ in rows]

    def table(self, name, ids, columns):
        if not self.has("matrix"):
            columns = {axis: self.column(ids, 0, self.side) for axis in "xy"} | columns
        rows = [["id", *columns], *zip(ids, *columns.values(), strict=True)]
        lines = "".join(f"  | {' | '.join(map(str, row))} |\n" for row in rows)
        return f"{name} {{\n{lines}}}"

    def depot_columns(self):
        rows = self.depots
        columns = {"opening_cost": self.column(rows, 0, 40, blank=0.15)}
        if self.has("depot_limits"):
            columns["capacity"] = self.limits(rows)
            most = max(self.demands)
            columns["min_load"] = [self.load(self.whole(0, most) * self.chance(0.4)) for _ in rows]
            columns["min_load"] = [
                least if room == "" else min(least, room)
                for least, room in zip(columns["min_load"], columns["capacity"], strict=True)
            ]
            columns["max_vehicles"] = [self.pick("", "", "", 0, 1, 1, 2, 2) for _ in rows]
        if self.has("depot_costs"):
            columns["unit_cost"] = [self.pick(0, 0.5, 3) for _ in rows]
            columns["vehicle_cost"] = self.column(rows, 0, 15)
        if self.has("redesign"):
            columns["existing"] = [self.pick("true", "false") for _ in rows]
            columns["operating_cost"] = self.column(rows, 0, 25)
            columns["closing_cost"] = [
                self.whole(-90, 60) if existing == "true" else ""
                for existing in columns["existing"]
            ]
        if self.has("windows"):
            columns["earliest"] = self.column(rows, 0, 15, blank=0.4)
            columns["latest"] = self.column(rows, 90, 200, blank=0.4)
        if self.has("depot_reload"):
            columns["reload_time"] = self.column(rows, 0, 10)
        return columns

    def customer_columns(self):
        rows = self.customers
        columns = {"demand": [self.load(demand) for demand in self.demands]}
        if (self.has("windows") or self.has("duration")) and self.chance(0.8):
            columns["service"] = self.column(rows, 0, 8, blank=0.3)
        if self.has("windows"):
            earliest = columns["earliest"] = self.column(rows, 0, 80)
            latest = [first + self.pick(0, 10, 25, 40, 60) for first in earliest]
            columns["latest"] = ["" if self.chance(0.15) else last for last in latest]
        if self.windows == "soft":
            columns["late_fee"] = self.column(rows, 0, 15, blank=0.4)
            columns["late_cost"] = [self.pick(0, 0.5, 2) for _ in rows]
            columns["deadline"] = [self.pick("", "", last, last + 20) for last in latest]
        return columns

    def vehicles(self):
        for name in self.fleet:
            fields = {"fixed_cost": self.pick(0, 5, 20, 60), "distance_cost": self.pick(1, 1, 1.5)}
            if self.chance(0.9):
                fields["capacity"] = self.limit()
            if self.has("fleet") and self.chance(0.7):
                fields["count"] = self.pick(0, 1, 1, 1, 2, 2, 3)
            if self.has("duration") and self.chance(0.85):
                fields["max_duration"] = self.whole(self.side + 10, 3 * self.side + 25)
            if self.has("distance") and self.chance(0.85):
                fields["max_distance"] = self.whole(self.side + 1, 3 * self.side + 5)
            yield f"vehicle {name} {self.braces(fields | self.rules.vehicle_fields())}"

    def braces(self, fields):
        return f"{{ {', '.join(f'{name} = {value}' for name, value in fields.items())} }}"

    def travel(self):
        fields = {"scale": self.pick(1, 1, 1, 1.3)}
        if self.chance(0.3):
            fields["rounding"] = self.pick("up", "down", "nearest")
        if self.has("matrix"):
            forbidden = self.pick(0, 0, 0.1, 0.25)
            fields["distance"] = self.matrix("distance.csv", forbidden)
        if self.has("matrix") and self.chance(0.5):
            fields["time"] = self.matrix("time.csv", 0)
        else:
            fields["speed"] = self.pick(1, 1, 2, 0.8)
        kind = "matrix" if self.has("matrix") else self.pick("euclidean", "euclidean", "manhattan")
        return f"travel {kind} {self.braces(fields)}"

    def matrix(self, name, forbidden):
        """Each arc is drawn alone, so neither symmetry nor the triangle inequality holds."""

        def arc():
            if self.chance(forbidden):
                return "inf"
            return str(self.whole(0, 2) if self.chance(0.2) else self.whole(1, self.side + 5))

        ids = self.places()
        rows = [[a, *("0" if a == b else arc() for b in ids)] for a in ids]
        self.matrices[name] = "".join(",".join(row) + "\n" for row in [["id", *ids], *rows])
        return f'"{name}"'

    def places(self):
        return self.depots + self.customers + self.facilities + self.plants

    def opening(self):
        if not self.has("opening"):
            return
        free = self.random.sample(self.depots, len(self.depots))
        forced = [free.pop()] if self.chance(0.35) else []
        if forced:
            yield f"open {forced[0]}"
        if len(free) + len(forced) > 1 and self.chance(0.35):
            yield f"close {free.pop()}"
        least = self.whole(1, len(free) + len(forced))
        most = self.whole(least, len(free) + len(forced))
        limits = {"at least": least, "at most": most, "exactly": most}
        for words in self.pick([], ["at least"], ["at most"], ["exactly"], ["at least", "at most"]):
            yield f"open {words} {limits[words]} depots"

    def reloads(self):
        if rows := self.facilities:
            costs = {"opening_cost": 15, "visit_cost": 5, "reload_time": 10}
            columns = {name: self.column(rows, 0, most, blank=0.3) for name, most in costs.items()}
            yield self.table("facilities", rows, columns)
        places = ["facilities"] * self.has("facilities") + ["depot"] * self.has("depot_reload")
        if places:
            yield f"{'unload' if self.has('unloading') else 'reload'} at {', '.join(places)}"

    def supply(self):
        if not (rows := self.plants):
            return
        whole_demand = self.load(max(1, sum(self.demands)))
        capacities = [self.pick("", whole_demand, self.limit()) for _ in rows]
        columns = {"capacity": capacities, "opening_cost": self.column(rows, 0, 30, blank=0.3)}
        yield self.table("plants", rows, columns)
        fields = {"scale": self.pick(0.5, 2)} if self.chance(0.3) else {}
        if self.chance(0.5):
            yield f"supply direct {self.braces(fields | {'rate': self.pick(0.05, 0.3, 1)})}"
            return
        truck = {"capacity": self.pick(whole_demand, self.limit()), "fixed_cost": self.whole(0, 25)}
        truck |= {"distance_cost": self.pick(0.5, 1, 2)}
        truck |= {"count": self.pick(1, 2)} if self.chance(0.4) else {}
        yield f"vehicle truck {self.braces(truck)}"
        yield f"supply routed by truck {self.braces(fields) if fields else ''}".rstrip()


if __name__ == "__main__":
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    print(write_spec(int(sys.argv[1]), sys.argv[2]))
