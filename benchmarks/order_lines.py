"""How long a year of order lines takes to read: joined, filtered, grouped and cut into days.

    python benchmarks/order_lines.py [--lines N] [--days N] [--shops N] [--profile]

The target: 500,000 lines in 10 s of processor time. The exit status is 1 if that is missed.
"""

import cProfile
import random
import resource
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from figures import parser_for, record

import lrpdsl

SPEC = """
depots from "sites.csv"
customers from "lines.csv" join "shops.csv" on ShipTo
  where Status != "cancelled" group by ShipTo, Date { id = ShipTo, demand = sum(Pallets) }
periods by Date
vehicle van { capacity = 40 }
"""
LONGEST = 10.0


def write(folder: Path, lines: int, days: int, shops: int) -> Path:
    chance = random.Random(1)
    for name, key, count in (("sites", "id", 30), ("shops", "ShipTo", shops)):
        rows = (
            f"{n},{chance.uniform(51, 53):.5f},{chance.uniform(-3, 0):.5f}\n" for n in range(count)
        )
        (folder / f"{name}.csv").write_text(f"{key},lat,lon\n" + "".join(rows))
    dates = [f"{date(2026, 1, 1) + timedelta(day):%d.%m.%Y}" for day in range(days)]
    with (folder / "lines.csv").open("w") as file:
        file.write("Order;ShipTo;Date;Article;Pallets;Status\n")
        for line in range(lines):
            day, shop = divmod(line * days * shops // lines, shops)
            pallets = f"{chance.uniform(0.1, 4):.2f}".replace(".", ",")
            status = "cancelled" if chance.random() < 0.02 else "delivered"
            file.write(
                f"SO{line};{shop};{dates[day]};A{chance.randrange(9999)};{pallets};{status}\n"
            )
    (folder / "year.lrp").write_text(SPEC)
    return folder / "year.lrp"


def main() -> int:
    parser = parser_for(__doc__)
    for name, default in (("lines", 500_000), ("days", 250), ("shops", 1000)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--profile", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        spec = write(Path(folder), options.lines, options.days, options.shops)
        if options.profile:
            cProfile.runctx(
                "load(spec)", {"load": lrpdsl.load, "spec": spec}, {}, sort="cumulative"
            )
            return 0
        began = time.process_time()
        problem = lrpdsl.load(spec)
        seconds = time.process_time() - began
    orders = sum(len(period.problem.customers) for period in problem.periods)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{options.lines:,} lines make {orders:,} orders in {len(problem.periods)} periods")
    print(f"{seconds:.1f} s, {megabytes:.0f} MB")
    if options.record:
        figures = {"orders": f"{orders:,}", "seconds": f"{seconds:.1f}", "MB": f"{megabytes:.0f}"}
        record("order lines", {f"{options.lines:,} lines, {options.days} days": figures})
    return int(seconds > LONGEST * max(1, options.lines / 500_000))


if __name__ == "__main__":
    sys.exit(main())
