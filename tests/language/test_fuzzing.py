"""Damaged specs and data end only in a problem or a `SpecError`.

LRPDSL_FUZZ sets the number of inputs of each kind, for a longer run.
"""

import io
import os
import random
import re
import zipfile

import openpyxl
import pytest

from lrpdsl.features import obstacles
from lrpdsl.language import load, loads
from lrpdsl.problem import SpecError
from lrpdsl.verifier import read_plan, verify
from tests.io.samples import LAYOUTS
from tests.language.bind.test_solving import CATALOG
from tests.language.extensions.test_loading import Fuel
from tests.language.helpers import BASE, DEPOTS, VAN

COUNT = int(os.environ.get("LRPDSL_FUZZ", "150"))
SPEC = f"""language 1
problem "Fuzz"
param n = 2
use lrpstw
{BASE}customers where x > 0 and id != "z" {{ latest = 08:00 + n * 30 min, late_cost = 9/h }}
plants {{
 | id | x | y | capacity |
 | P  | 1 | 1 | 70       |
}}
vehicle van {{ thirst = if(n < 3, round(n / 3, 1), max(1, 2)) }}
vehicle truck {{ count = n }}
travel euclidean {{ speed = 45 km/h, rounding = up }}
supply routed by truck {{ scale = 2 }}
unload at depot
measure weight
customers {{ weight = x, depots = "A, B", skip_cost = 9 }}
vehicle bike {{ thirst = 0, max_weight = 5, speed = 15 km/h, time_cost = 20/h }}
open A
open at most n depots
fuel at 2 {{ grade = petrol }}
pipeline p = build -> polish(rounds = n)
solve {{ time_limit = 1 min, pipeline = p }}
"""
RULES = """stations from "stations.csv" { service = 5, zone = "n" }
customers { cold = x > 2, zone = id }
vehicle van { battery = 30 }
track charge { start = vehicle.battery, leg = charge - 0.5 * distance
  stop = if(is_station, min(30, charge + 9), charge) }
require range: charge >= 0 per leg
require elapsed < 40 and load <= 9 per stop where cold
require sum(customers, served) <= 1 per zone
require sum(legs, time * (from.zone != to.zone)) + sum(depots, open) <= 99
cost crews = 5 * ceil(load / 3) + abs(routes - 1) per depot where open
cost wage = round(duration / 7, 1) + max(0, sum(stops, demand) - depot.x) per route
total mean = sum(routes, charge / distance)
"""
PERIODS = f"""{BASE}param g = 1
param wait = 5 min
periods {{
 | id | weight | g   | wait   |
 | Mo | 2      |     | 10 min |
 | Tu | 0.5    | 1.5 |        |
}}
customers {{ demand = g * demand, service = wait, patterns = if(x > 2, "Mo+Tu, Tu", "") }}
candidates at customers where x > 1 {{ rent = 2 * y, capacity = 9 * g }}
size big {{ operating_cost = x }}
travel {{ speed = 40 km/h * g }}
territories fixed
cost tax = open * rent per depot
"""
RAW = """param g = 1
customers from "lines.csv" join "shops.csv" on ShipTo == No where Pallets > 0
  group by ShipTo, Date {
  id = ShipTo, demand = sum(g * Pallets) + count(), skip_cost = max(Pallets) - min(Pallets)
}
periods by Date { weight = count(), g = if(Date > "2026-03-05", 2, 1) }
candidates at customers { opening_cost = sum(Pallets) }
vehicle van
"""
LINES = "ShipTo;Date;Pallets\n17;02.03.2026;2,5\n23.0;13/03/2026;1\n17;2026-03-02 08:00;3\n"
SHOPS = "No,x,y\n17,1,2\n23,3,4\n"
TABLE = 'Shops;;;\nid;x;y;demand;latest\n"a;b";1,5;2;1.200;08:00\nc;3;4;5;\nTotal;;;1.205;\n'
FROM_FILE = DEPOTS + VAN + 'customers from "input" { service = 2 * demand }'
FROM_MATRIX = BASE + 'travel matrix { distance = "input", time = "input" }'
SQUARE = ",A,B,c1,c2\nA,0,1,2,3\nB,1,0,2,3\nc1,1,2.5,0,inf\nc2,1,2,3,0\n"
LONG = "from,to,distance,time\n" + "".join(
    f"{a},{b},1,2\n" for a in ("A", "B", "c1", "c2") for b in ("A", "B", "c1", "c2")
)
PLAN = (
    "route,depot,vehicle,stop,kind,delivered\n1,A,van,c1,,\n1,,,c2,customer,\n,B,,P,shipment,2.5\n"
)
JSON_PLAN = """{"open_depots": ["A"], "shipments": [{"plant": "P", "depot": "A", "amount": 1}],
"routes": [{"depot": "A", "vehicle": "van", "stops": [{"customer": "c1"}, {"depot": "A"}]}]}"""
SPLINTERS = [
    *'{}()[]|"`#,;:=-+*/.\\\n\r\t \0é\u2028\ufeff٣²',
    *["->", "==", "0", "-1", "1e999", "1e14", "9" * 400, "nan", "inf", "99:99", "1,234", '""'],
    *["true", "h", "min", "not", "NA", "null", "sep=", "id", "from", "matrix", "data", "use"],
]
PIECES = re.compile(r"[\w.]+|\s+|.")


def damage(text, chance):
    pieces = PIECES.findall(text)
    for _ in range(chance.choice([1, 1, 2, 3, 8])):
        at = chance.randrange(len(pieces) + 1)
        added = chance.choice([[], [chance.choice(SPLINTERS)], [chance.choice(pieces or [""])]])
        pieces[at : at + chance.choice([0, 1, 1, 1, 5, 40])] = added
    return "".join(pieces)


def damaged_text(text):
    def make(chance):
        content = damage(text, chance).encode(chance.choice(["utf-8"] * 8 + ["utf-16"]))
        return content[: chance.randrange(len(content) + 1)] if chance.random() < 0.05 else content

    return make


def damaged_workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "x", "y", "demand"], ["a", 1, 2.5, 3], [7, 4, 5, 6]):
        book.active.append(row)
    book.save(saved)
    archive = zipfile.ZipFile(saved)
    parts = {
        name: archive.read(name).decode() for name in archive.namelist() if "theme" not in name
    }

    def make(chance):
        target = chance.choice([*parts, *["xl/worksheets/sheet1.xml"] * 8])
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w") as copy:
            for name, text in parts.items():
                copy.writestr(name, damage(text, chance) if name == target else text)
        return result.getvalue()

    return make


KINDS = {
    "spec": (damaged_text(SPEC), None),
    "table": (damaged_text(TABLE), FROM_FILE),
    "periods": (damaged_text(PERIODS), None),
    "raw": (damaged_text(RAW), None),
    "lines": (damaged_text(LINES), RAW.replace("lines.csv", "input")),
    "shops": (damaged_text(SHOPS), RAW.replace("shops.csv", "input")),
    "workbook": (damaged_workbook(), FROM_FILE),
    "square": (damaged_text(SQUARE), FROM_MATRIX),
    "long": (damaged_text(LONG), FROM_MATRIX),
    **{name: (damaged_text(text), None) for name, text in LAYOUTS.items()},
}


def outcomes(make, read, write):
    seen = set()
    for seed in range(COUNT):
        write("input", make(random.Random(seed)))
        try:
            read()
            seen.add("read")
        except SpecError as error:
            seen.add("refused" if str(error) else f"refused without a word, at seed {seed}")
    return seen


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
def test_damaged_input_is_read_or_refused(write, kind):
    make, spec = KINDS[kind]
    write("lines.csv", LINES), write("shops.csv", SHOPS)
    path = write("spec.lrp", spec) if spec else "input"
    options = {"extensions": [Fuel], "catalog": CATALOG} if kind == "spec" else {}
    assert outcomes(make, lambda: load(path, **options), write) == {"read", "refused"}


@pytest.mark.filterwarnings("error")
def test_damaged_rules_are_judged_or_refused(write):
    write("stations.csv", "id,x,y\nS,2,2\n")
    write("plan.csv", "route,depot,stop\n1,A,c1\n1,A,S\n1,A,c2\n")
    write("base.lrp", BASE + "depots { latest = 99 }\ncustomers { earliest = 9 * x }")

    def judge():
        problem = load("input", uses=["base.lrp"])
        obstacles(problem)
        verify(problem, read_plan("plan.csv", problem))

    assert outcomes(damaged_text(RULES), judge, write) == {"read", "refused"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plan", [PLAN, JSON_PLAN], ids=["table", "json"])
def test_a_damaged_plan_is_judged_or_refused(write, plan):
    problem = loads(BASE)

    def judge():
        verify(problem, read_plan("input", problem))

    assert outcomes(damaged_text(plan), judge, write) == {"read", "refused"}
