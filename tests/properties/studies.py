"""Random specs with periods and sizes, on top of the other draws.

`python -m tests.properties.studies SEED FOLDER` writes one out, to try with `lrpc`.
"""

import random
import sys
from itertools import combinations
from pathlib import Path

from tests.properties.ruling import RuledDraw
from tests.properties.specs import Draw
from tests.properties.working import Day

FEATURES = ("sizes", "weights", "parameters", "days", "patterns", "territories", "owning")
NETWORK_RULES = (
    "cost idle = 9 per depot where not open",
    "cost sites = 15 * max(0, sum(depots, open) - 1)",
    "require sum(depots, open * opening_cost) <= 45",
    "require sum(depots, open) >= 2",
    "cost busy = 4 * max(0, routes - 1) + 3 * open per depot",
    'require open per depot where id == "D1"',
    "cost rates = 0.5 * operating_cost + min(capacity, 9) per depot",
    "cost toll = depot.operating_cost / 4 per route",
    "require sum(depots, operating_cost + 10 * (not open)) <= 40",
)


def write_study(seed, folder):
    kind = (PlainStudy, RuledStudy, WorkingStudy)[seed % 3]
    for name, text in kind(seed).files().items():
        (Path(folder) / name).write_text(text, encoding="utf-8")
    return Path(folder) / "spec.lrp"


class Study:
    def __init__(self, seed):
        super().__init__(seed)
        self.random = random.Random(f"study {seed}")
        own = FEATURES[seed % len(FEATURES)]
        self.features = [name for name in FEATURES if name == own or self.chance(0.4)]
        self.variants += self.features
        one_day = own == "sizes" and self.chance(0.6)
        self.periods = [] if one_day else ["Mon", "Tue", "Wed"][: self.pick(1, 2, 2, 3, 3)]
        self.sizes = ["small", "large", "odd"][: self.pick(1, 2, 2, 3) * self.has("sizes")]
        # Brute force must try every network in every period.
        costly = ("shares", "any_depot", "facilities", "depot_reload")
        is_costly = any(map(self.has, costly)) or getattr(self, "stations", ())
        most = 2 if self.has("shares") else 3 if is_costly else 4
        self.customers, self.demands = self.customers[:most], self.demands[:most]
        self.visits = [min(2, each) for each in getattr(self, "visits", ())][:most]
        self.depots = self.depots[: 2 if is_costly or self.sizes else 3]
        self.fleet = self.fleet[:2]

    def has(self, variant):
        needs_periods = variant in FEATURES[1:-1]
        return super().has(variant) and (not needs_periods or bool(self.periods))

    def files(self):
        files = super().files()
        lines = [*map(self.size, self.sizes), *self.period_table()]
        lines += ["territories fixed"] * self.has("territories")
        lines += self.random.sample(NETWORK_RULES, self.pick(0, 0, 1, 2))
        files["spec.lrp"] += "\n".join(lines) + "\n"
        return files

    def period_table(self):
        columns = {"id": self.periods}
        if self.has("weights"):
            columns["weight"] = [self.pick(0, 0.25, 1, 2, 3, 50) for _ in self.periods]
        if self.has("parameters"):
            yield "param growth = 1\nparam fuel = 0"
            columns["growth"] = [self.pick(1, 1, 0.5, 1.25) for _ in self.periods]
            columns["fuel"] = [self.pick(0, 0, 1.5) for _ in self.periods]
        rows = [list(columns), *zip(*columns.values(), strict=True)]
        lines = "".join(f"  | {' | '.join(map(str, row))} |\n" for row in rows)
        yield from [f"periods {{\n{lines}}}"] * bool(self.periods)

    def size(self, name):
        choices = {
            "capacity": self.limit(),
            "opening_cost": self.whole(0, 60),
            "operating_cost": f"{self.pick(0, 0.5, 2)} * rent",
            "unit_cost": self.pick(0, 0.5, 3),
            "vehicle_cost": self.whole(0, 15),
            "max_vehicles": self.pick(1, 2),
            "min_load": self.load(self.whole(0, 6)),
        }
        if self.has("windows"):
            choices |= {"earliest": self.whole(0, 25), "latest": self.whole(90, 200)}
        if self.has("depot_reload"):
            choices["reload_time"] = self.whole(0, 10)
        if self.has("parameters") and self.chance(0.3):
            choices["capacity"] = f"growth * {choices['capacity']}"
        kept = {"operating_cost", *self.random.sample(sorted(choices), 2)}
        kept |= {"capacity"} if self.chance(0.6) else set()
        return f"size {name} {self.braces({k: v for k, v in choices.items() if k in kept})}"

    def table(self, name, ids, columns):
        if name == "depots" and self.sizes:
            lists = [self.pick("", "", "none", self.rules.some(self.sizes)) for _ in ids]
            columns = columns | {"rent": self.column(ids, 0, 30), "sizes": lists}
        if name == "customers":
            columns = columns | self.calendar(columns.get("skip_cost", [""] * len(ids)))
        text = super().table(name, ids, columns)
        grows = name == "customers" and self.has("parameters")
        return text[:-1] + "  demand = growth * demand\n" * grows + "}"

    def calendar(self, skip_costs):
        sets = ["+".join(own) for n in (1, 2) for own in combinations(self.periods, n)]
        columns = {"periods": [], "patterns": []}
        for skip_cost in skip_costs:
            chooses = self.has("patterns") and skip_cost == "" and self.chance(0.7)
            patterns = self.random.sample(sets, min(len(sets), self.whole(1, 3) * chooses))
            columns["patterns"].append(", ".join(patterns))
            days = self.rules.some(self.periods) if self.has("days") and not chooses else ""
            columns["periods"].append(days)
        return {name: cells for name, cells in columns.items() if any(cells)}

    def vehicles(self):
        for line in super().vehicles():
            if self.has("parameters"):
                line = line.replace("distance_cost = ", "distance_cost = fuel + ")
            owning = f", owning_cost = {self.pick(0, 10, 40, 150)}" * self.has("owning")
            yield f"{line[:-2]}{owning} }}"


class PlainStudy(Study, Draw):
    pass


class RuledStudy(Study, RuledDraw):
    pass


class WorkingStudy(Study, Day):
    pass


if __name__ == "__main__":
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    print(write_study(int(sys.argv[1]), sys.argv[2]))
