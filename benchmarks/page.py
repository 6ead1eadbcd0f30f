"""How long a report of 10,000 stops takes to open in Chromium, and to filter.

    python benchmarks/page.py [--periods N] [--repeats N]

The target: both together within 2 s. The exit status is 1 if it is missed. With --periods, the
report is that of so many days of 1,000 customers, and there is no target.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from figures import parser_for, record
from playwright.sync_api import Page, sync_playwright

import lrpdsl
from lrpdsl import Plan, Problem, Route, Stop
from lrpdsl.report import Result
from lrpdsl.report.html import report_page
from lrpdsl.report.tracing import itinerary

SPEC = "vehicle van { capacity = 200, fixed_cost = 90 }\ntravel haversine { speed = 60 km/h }"
STOPS_A_ROUTE, CUSTOMERS_A_DEPOT = 10, 250
MOST_SECONDS = 2.0
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def study(size: int, periods: int) -> tuple[Problem, Plan]:
    """Customers around depots, with routes that sweep round each depot."""
    random = np.random.default_rng(0)
    depots, customers, routes = [], [], []
    for depot, middle in enumerate(
        random.uniform((50, 5), (53, 10), (size // CUSTOMERS_A_DEPOT, 2))
    ):
        depots.append({"id": f"D{depot}", "lat": middle[0], "lon": middle[1], "earliest": "06:00"})
        offsets = random.normal(0, 0.12, (CUSTOMERS_A_DEPOT, 2))
        for number, (lat, lon) in enumerate(middle + offsets[np.argsort(np.arctan2(*offsets.T))]):
            place = {
                "id": f"Shop {len(customers)}",
                "lat": lat,
                "lon": lon,
                "demand": 1 + number % 7,
            }
            customers.append(place | {"earliest": "07:00", "latest": "20:00", "service": "9 min"})
            if len(customers) % STOPS_A_ROUTE == 0:
                stops = (Stop("customer", each["id"]) for each in customers[-STOPS_A_ROUTE:])
                routes.append(Route(f"D{depot}", "van", tuple(stops)))
    tables = {"depots": depots, "customers": customers}
    plan = Plan(tuple(each["id"] for each in depots), tuple(routes))
    if periods:
        tables["periods"] = [{"id": f"Day {number + 1}"} for number in range(periods)]
        plan = Plan.over_periods({each["id"]: plan for each in tables["periods"]})
    return lrpdsl.loads(SPEC, tables=tables), plan


def result_of(problem: Problem, plan: Plan) -> Result:
    verdict = lrpdsl.verify(problem, plan)
    return Result(
        status="feasible",
        cost=verdict.cost,
        costs=dict(verdict.costs),
        plan=verdict.scheduled.plan.named(problem),
        itinerary=itinerary(problem, verdict),
    )


def timings(page: Page, path: Path) -> list[float]:
    """The seconds until the page is painted, after each step."""
    steps = (
        lambda: page.goto(path.as_uri()),
        lambda: page.select_option("[name=depot]", label="D1"),
        lambda: (page.fill("#controls input", "shop 777"), page.keyboard.press("Enter")),
    )
    seconds = []
    for step in steps:
        began = time.perf_counter()
        step()
        page.evaluate(PAINTED)
        seconds.append(time.perf_counter() - began)
    if page.locator("#routes details:not([hidden])").count() != 1:
        raise SystemExit("the search did not find the customer's route")
    return seconds


def main(options: argparse.Namespace) -> int:
    problem, plan = study(1_000 if options.periods else 10_000, options.periods)
    result, began = result_of(problem, plan), time.perf_counter()
    text = report_page(problem, result)
    writing = time.perf_counter() - began
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        (path := Path(folder) / "report.html").write_text(text, encoding="utf-8")
        program, flags = shutil.which("chromium"), ["--disable-gpu"]  # which it would emulate
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        runs = []
        for _ in range(options.repeats):
            with browser.new_context(offline=True) as context:
                runs.append(timings(context.new_page(), path))
    opening, choosing, finding = map(statistics.median, zip(*runs, strict=True))
    name = f"{options.periods} days of 1,000 stops" if options.periods else "10,000 stops"
    seconds = {
        "written": writing,
        "opened": opening,
        "depot chosen": choosing,
        "shop found": finding,
    }
    row = {"size": f"{len(text) / 1e6:.1f} MB"} | {key: f"{x:.2f} s" for key, x in seconds.items()}
    print(name, *(f"{key}: {value}" for key, value in row.items()), sep="\n  ")
    if options.record:
        record("page", {name: row})
    return int(not options.periods and opening + choosing > MOST_SECONDS)


if __name__ == "__main__":
    parser = parser_for(__doc__)
    parser.add_argument("--periods", type=int, default=0)
    parser.add_argument("--repeats", type=int, default=5)
    sys.exit(main(parser.parse_args()))
