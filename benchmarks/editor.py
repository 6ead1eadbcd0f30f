"""How long after an edit the language server's diagnostics arrive, over its real protocol.

    python benchmarks/editor.py [--edits N] [--customers N] [--lines N]

The target: within 0.3 s on the shops example. The exit status is 1 if the slowest edit misses it.
Completion is asked for right after each edit, so while that edit is being checked.
"""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from figures import ROOT, parser_for, record

sys.path.insert(0, str(ROOT))
from tests.editor.client import Editor

SHOPS = ROOT / "examples" / "shops" / "network.lrp"
LONGEST = 0.3
REST = """
param growth = 1
depots from "sites.csv"
vehicle van { capacity = 1000, fixed_cost = 110 }
"""
PLAIN = 'customers from "shops.csv" { demand = growth * Pallets }'
LINES = """\
customers from "lines.csv" join "places.csv" on id group by id, Date {
  demand = growth * sum(Pallets)
}
periods by Date"""


def write_study(folder: Path, customers: int, lines: int) -> None:
    draw = random.Random(0)

    def place(name: str) -> str:
        return f"{name},{draw.uniform(51, 54):.4f},{draw.uniform(-3, 0):.4f}"

    tables = {
        "sites": ["id,lat,lon", *(place(f"d{n}") for n in range(20))],
        "shops": ["id,lat,lon,Pallets", *(place(f"c{n}") + ",2" for n in range(customers))],
        "places": ["id,lat,lon", *(place(f"c{n}") for n in range(1000))],
        "lines": ["id,Date,Pallets"]
        + [f"c{draw.randrange(1000)},2026-03-{draw.randint(1, 20):02},1" for _ in range(lines)],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows), encoding="utf-8")


def measure(editor: Editor, path: Path, text: str, edits: int) -> dict[str, float]:
    began = time.perf_counter()
    assert editor.check(path, text) == []
    opening, checks, offers = time.perf_counter() - began, [], []
    for edit in range(edits):
        changed = text.replace("growth = 1", f"growth = 0.{900 + edit}")
        began = time.perf_counter()
        assert editor.at_cursor("completion", path, changed.replace("demand = ", "demand = ‸"))
        offers.append(time.perf_counter() - began)
        assert editor.diagnostics(path) == []
        checks.append(time.perf_counter() - began)
    editor.tell("didClose", path)
    return {
        "opening": opening,
        "diagnostics: median": statistics.median(checks),
        "slowest": max(checks),
        "completion: median": statistics.median(offers),
    }


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--edits", type=int, default=20)
    parser.add_argument("--customers", type=int, default=20_000)
    parser.add_argument("--lines", type=int, default=200_000)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, Editor(folder := Path(name)) as editor:
        write_study(folder, asked.customers, asked.lines)
        specs = {
            "the shops example": (SHOPS, SHOPS.read_text(encoding="utf-8")),
            f"{asked.customers:,} customers": (folder / "plain.lrp", PLAIN + REST),
            f"{asked.lines:,} order lines on 20 days": (folder / "lines.lrp", LINES + REST),
        }
        times = {name: measure(editor, *spec, asked.edits) for name, spec in specs.items()}
    rows = {name: {key: f"{s:.2f}" for key, s in row.items()} for name, row in times.items()}
    for name, row in rows.items():
        print(f"{name:32}", *(f"{key} {seconds} s " for key, seconds in row.items()))
    if asked.record:
        record("editor", rows)
    return int(times["the shops example"]["slowest"] > LONGEST)


if __name__ == "__main__":
    sys.exit(main())
