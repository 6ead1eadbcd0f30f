"""Random specs with the features of a working day, on top of the other draws.

`python -m tests.properties.working SEED FOLDER` writes one out, to try with `lrpc`.
"""

import random
import sys
from pathlib import Path

from tests.properties.ruling import RULES, RuledDraw
from tests.properties.specs import Draw

FEATURES = ("pickups", "hours", "breaks", "shares", "any_depot", "shuttles")


def write_day_spec(seed, folder, ruled=False, customers=None):
    for name, text in (RuledDay if ruled else Day)(seed, customers).files().items():
        (Path(folder) / name).write_text(text, encoding="utf-8")
    return Path(folder) / "spec.lrp"


class Day(Draw):
    def __init__(self, seed, customers=None):
        super().__init__(seed)
        self.random = random.Random(f"day {seed}")
        # Fewer variants leave more specs with a plan.
        self.variants = [name for name in self.variants if self.chance(0.65)]
        own = FEATURES[seed % len(FEATURES)]
        self.variants += [name for name in FEATURES if name == own or self.chance(0.35)]
        needs = {"hours": "windows", "any_depot": "depot_reload", "shuttles": "supply"}
        self.variants += [needs[name] for name in needs if self.has(name)]
        if self.has("breaks"):
            self.operating.append("wages")
        if self.has("pickups") and self.has("unloading"):
            self.operating.remove("unloading")
        self.variants = list(dict.fromkeys(self.variants))
        self.windows = self.pick("hard", "soft") if self.has("windows") else "none"
        self.facilities = self.ids("F", self.has("facilities"))
        self.plants = self.ids("P", self.pick(1, 2) * self.has("supply"))
        self.fleet = self.fleet[:2] if self.has("fleet") else ["van"]
        # Brute force must list every route, and each of these multiplies them.
        costly = sum(map(self.has, ("shares", "any_depot", "facilities", "depot_reload")))
        costly += 2 * bool(getattr(self, "stations", ()))
        few = self.pick(*[(3, 4, 4), (2, 3, 4), (2, 3, 3), (2, 2)][min(costly, 3)])
        self.customers = self.ids("c", customers or few)
        self.depots = self.ids(
            "D", self.pick(2, 2, 3 - (costly > 2)) if self.has("any_depot") else len(self.depots)
        )
        self.demands = [0 if self.chance(0.12) else self.whole(1, 9) for _ in self.customers]
        self.visits = [1] * len(self.customers)
        if self.has("shares"):
            self.visits[4:] = [self.pick(1, 2, 3) for _ in self.customers[4:]]
            self.visits[0], self.visits[-1] = self.pick(2, 2, 3 - (costly > 2)), self.pick(1, 2)
        self.rules = type(self.rules)(self)

    def customer_columns(self):
        rows, columns = self.customers, super().customer_columns()
        if self.has("shares"):
            columns["max_visits"] = self.visits
            growth = [self.pick(1, 1.5, most) if most > 1 else 1 for most in self.visits]
            columns["demand"] = [
                self.load(d * g) for d, g in zip(self.demands, growth, strict=True)
            ]
        if self.has("pickups"):
            most = max(1, *self.demands)
            columns["pickup"] = [self.load(self.pick(0, most, self.whole(0, most))) for _ in rows]
        if self.has("hours"):
            columns["opening_hours"] = [self.hours(first) for first in columns["earliest"]]
            for name in "earliest", "latest", "deadline":
                if name in columns:
                    columns[name] = ["" if self.chance(0.5) else end for end in columns[name]]
        return columns

    def hours(self, first):
        """Spans, one of which holds the moment `first`."""
        if self.chance(0.15):
            return ""
        spans = [(max(0, first - self.whole(0, 9)), first + self.whole(0, 15))]
        for opens in self.column("ab"[: self.pick(1, 1, 2)], 0, 140):
            spans.append((opens, opens + self.whole(0, 25)))
        return ", ".join(f"{opens}-{closes}" for opens, closes in spans)

    def vehicles(self):
        for line in super().vehicles():
            rests = self.has("breaks") and self.chance(0.85)
            after, time = self.whole(self.side // 3, self.side + 10), self.whole(1, 12)
            yield f"{line[:-2]}, break_after = {after}, break_time = {time} }}" if rests else line

    def reloads(self):
        for line in super().reloads():
            yield line + "s" * (self.has("any_depot") and line.endswith("depot"))

    def supply(self):
        lines = list(super().supply())
        if not self.has("shuttles"):
            return lines
        truck = {"capacity": self.load(self.whole(3, 12)), "fixed_cost": self.whole(0, 25)}
        truck |= {"distance_cost": self.pick(0, 0.5, 1)}
        truck |= {"count": self.pick(2, 3, 5)} if self.chance(0.3) else {}
        return [lines[0], f"vehicle truck {self.braces(truck)}", "supply shuttled by truck"]


class RuledDay(Day, RuledDraw):
    def __init__(self, seed, customers=None):
        super().__init__(seed, customers)
        self.templates = [RULES[seed // len(FEATURES) % len(RULES)], *self.templates[1:2]]


if __name__ == "__main__":
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    print(write_day_spec(int(sys.argv[1]), sys.argv[2], ruled=len(sys.argv) > 3))
