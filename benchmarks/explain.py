"""How long `lrpc explain` takes on seven sites, against one `lrpc solve`.

    python benchmarks/explain.py [--seconds N] [--customers N ...]

Each problem is a part of examples/shops. The small ones are proved at once, and the whole is not.
The target is at most three times one solve. The exit status is 1 if it is missed.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from figures import ROOT, parser_for, record

import lrpdsl

SPEC = ROOT / "examples" / "shops" / "network.lrp"
MOST_TIMES_A_SOLVE = 3.0


def part(folder: str, customers: int) -> Path:
    """The spec with only its first customers."""
    ids = lrpdsl.load(SPEC).customers.ids
    chosen = " or ".join(f'Shop == "{name}"' for name in ids[:customers])
    where = f"customers where {chosen}\n" if customers < len(ids) else ""
    spec = Path(folder) / f"shops{customers}.lrp"
    spec.write_text(f'use "{SPEC.as_posix()}"\n{where}', encoding="utf-8")
    return spec


def timed(command: str, spec: Path, seconds: float) -> tuple[float, dict[str, Any]]:
    line = [sys.executable, "-m", "lrpdsl", command, str(spec), "--time-limit", str(seconds)]
    began = time.perf_counter()
    run = subprocess.run([*line, "--json"], capture_output=True, text=True, check=True)
    return time.perf_counter() - began, json.loads(run.stdout)


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="the time limit")
    parser.add_argument("--customers", type=int, nargs="+", default=[10, 25, 150])
    arguments = parser.parse_args()
    rows, ratios = {}, []
    with tempfile.TemporaryDirectory() as folder:
        timed("solve", part(folder, 15), 10)  # so that the kernels are compiled
        for customers in arguments.customers:
            spec = part(folder, customers)
            solving, _ = timed("solve", spec, arguments.seconds)
            explaining, found = timed("explain", spec, arguments.seconds)
            depots = found["depots"]
            proved = sum(each["status"] in ("optimal", "infeasible") for each in depots)
            gaps = [
                1 - x["lower_bound"] / x["cost"] for x in depots if x["cost"] and x["lower_bound"]
            ]
            ratios.append(explaining / solving)
            rows[f"{customers} customers"] = row = {
                "solve": f"{solving:.1f} s",
                "explain": f"{explaining:.1f} s",
                "ratio": f"{ratios[-1]:.2f}",
                "reversals proved": f"{proved} of {len(depots)}",
                "their widest gap": f"{max(gaps, default=0):.1%}",
                "runners-up proved": "yes" if found["runners_up_proved"] else "no",
            }
            print(
                f"{customers} customers:", ", ".join(f"{x} {y}" for x, y in row.items()), flush=True
            )
    if arguments.record:
        record("explain", rows)
    return 0 if max(ratios) <= MOST_TIMES_A_SOLVE else 1


if __name__ == "__main__":
    sys.exit(main())
