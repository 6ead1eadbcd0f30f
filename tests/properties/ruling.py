"""Random specs with rules and stations.

`python -m tests.properties.ruling SEED FOLDER` writes one out, to try with `lrpc`.
"""

import re
import sys
from pathlib import Path

from tests.properties.specs import Draw

_, *TEMPLATES = (
    Path(__file__).with_name("rule_templates.txt").read_text("utf-8").strip().split("\n\n")
)
RULES, WITHOUT_WINDOWS = (
    TEMPLATES[: TEMPLATES.index("---")],
    TEMPLATES[TEMPLATES.index("---") + 1 :],
)
STATION_FIELDS = ("opening_cost", "visit_cost", "service")
TOTAL = (  # so that every further column is read
    "total all = sum(stops, size + flag + (zone == 1)) + sum(routes, vehicle.co2 + vehicle.battery)"
)


def write_ruled_spec(seed, folder):
    for name, text in RuledDraw(seed).files().items():
        (Path(folder) / name).write_text(text, encoding="utf-8")
    return Path(folder) / "spec.lrp"


class RuledDraw(Draw):
    def __init__(self, seed):
        super().__init__(seed)
        # Fewer variants leave more plans for the rules to tell apart.
        self.variants = [name for name in self.variants if self.chance(0.7)]
        self.operating = [name for name in self.operating if self.chance(0.6)]
        self.windows = self.pick("hard", "soft") if self.has("windows") else "none"
        self.facilities = self.facilities[: self.has("facilities")]
        self.plants = self.plants[: self.has("supply")]
        self.fleet = self.fleet[:2] if self.has("fleet") else ["van"]
        pool = RULES + WITHOUT_WINDOWS * (self.windows == "none")
        others = self.random.sample(pool, self.pick(0, 0, 1, 2))
        self.templates = [pool[seed % len(pool)], *others]
        if any("served" in template for template in self.templates):
            self.operating.append("optional")
        reloads = self.has("facilities") or self.has("depot_reload")
        called = any("charge" in each for each in self.templates) or self.chance(0.15)
        self.stations = self.ids("S", called * self.pick(1, 1 if reloads else 2))
        self.customers = self.ids("c", self.pick(2, 3, 3 if called or reloads else 4))
        self.demands = [0 if self.chance(0.1) else self.whole(1, 9) for _ in self.customers]
        self.side = 30
        self.rules = type(self.rules)(self)

    def files(self):
        files = super().files()
        lines = [line for each in self.templates for line in self.filled(each).splitlines()]
        # A name may be drawn twice, and then its first statement stands.
        named = {line.split()[1] if line[0] != "r" else line: line for line in reversed(lines)}
        columns = {name: self.column(self.stations, 0, 8) for name in STATION_FIELDS}
        stations = [self.table("stations", self.stations, columns)] if self.stations else []
        files["spec.lrp"] += "\n".join([*stations, *reversed(named.values()), TOTAL]) + "\n"
        return files

    def filled(self, template):
        text = re.sub("«(.*?)»", lambda match: self.pick(*match[1].split("|")), template)
        text = re.sub(r"\[(\d+):(\d+)\]", lambda m: str(self.whole(int(m[1]), int(m[2]))), text)
        return re.sub(r"\bL\b", lambda _: str(self.limit()), text)

    def table(self, name, ids, columns):
        if name in ("depots", "customers"):
            columns = columns | {
                "size": self.column(ids, 1, 5),
                "flag": [self.pick("yes", "true", "no", "") for _ in ids],
                "zone": [self.pick("a", "A", "b", "b", "") for _ in ids],
            }
        return super().table(name, ids, columns)

    def vehicles(self):
        for line in super().vehicles():
            yield f"{line[:-2]}, co2 = {self.pick(0.2, 1, 1.5)}, battery = {self.whole(14, 40)} }}"

    def places(self):
        return super().places() + self.stations


if __name__ == "__main__":
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    print(write_ruled_spec(int(sys.argv[1]), sys.argv[2]))
