"""What roads and large matrices cost, in time and in memory.

    python benchmarks/roads.py MAP [--only PART] [--seconds 60]

MAP is an OpenStreetMap extract, such as Liechtenstein's. Places are drawn along its streets.
The targets: 1,000 places take at most twice the engine's own time, and a second run starts within
2 s; 10,000 places are solved in 2 GB; a million rows are read in 2 s. The exit status is 1 if one
is missed. It needs the extra `roads`, on Linux.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import osmium
import osrm
from figures import parser_for, record

import lrpdsl
from lrpdsl.io.roads.engine import LocalEngine
from lrpdsl.io.roads.graph import engine_folder, open_extract
from lrpdsl.io.roads.snapping import snap_points
from lrpdsl.problem.roads import Profile

LRPC = [sys.executable, "-m", "lrpdsl"]
SPEC = """
depots from "depots.csv" {{ opening_cost = 300 }}
customers from "customers.csv" {{ service = 3 min }}
vehicle van {{ capacity = 100, fixed_cost = 20, max_duration = 3 h }}
travel {}
"""

Rows = dict[str, tuple[float, str, float | None]]  # each figure with its unit and its target


def run(command: list, **environment: str) -> tuple[float, float, str]:
    """Its seconds, its peak memory in GB, and what it printed."""
    began = time.perf_counter()
    settings = {"stdout": subprocess.PIPE, "text": True, "env": os.environ | environment}
    with subprocess.Popen(command, **settings) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9, printed


def addresses(extract: Path, count: int) -> np.ndarray:
    """Points within some 20 m of a street's bend, on the main network."""
    streets = osmium.filter.TagFilter(*(("highway", v) for v in ("residential", "tertiary")))
    ways = osmium.FileProcessor(extract).with_locations().with_filter(streets)
    bends = [(node.lat, node.lon) for way in ways if way.is_way() for node in way.nodes]
    random = np.random.default_rng(0)
    points = (random.choice(bends, 2 * count) + random.normal(0, 2e-4, (2 * count, 2))).round(6)
    engine = LocalEngine(open_extract(str(extract), None), Profile("car"))
    return points[snap_points(engine, points, 1.0).usable][:count]


def write_spec(folder: Path, points: np.ndarray, travel: str) -> str:
    """One place in a hundred is a depot."""
    rows = [f"p{n},{lat},{lon},{1 + n % 5}\n" for n, (lat, lon) in enumerate(points.tolist())]
    depots = len(rows) // 100
    (folder / "depots.csv").write_text("id,lat,lon,note\n" + "".join(rows[:depots]))
    (folder / "customers.csv").write_text("id,lat,lon,demand\n" + "".join(rows[depots:]))
    (folder / "spec.lrp").write_text(SPEC.format(travel))
    return str(folder / "spec.lrp")


def engine_alone(extract: Path, folder: Path, points: np.ndarray) -> float:
    """OSRM's own steps, with its own profile, and without reading its answer."""
    began, home, graph = time.perf_counter(), engine_folder(), folder / "own.osrm"
    profile = home / "share" / "profiles" / "car.lua"
    run([home / "bin" / "osrm-extract", "-p", profile, "-o", graph, extract])
    run([home / "bin" / "osrm-contract", graph])
    coordinates = [(lon, lat) for lat, lon in points.tolist()]
    engine = osrm.OSRM(storage_config=str(graph), algorithm="CH", use_shared_memory=False)
    engine.Table(osrm.TableParameters(coordinates=coordinates, annotations=["all"]))
    return time.perf_counter() - began


def small(extract: Path, folder: Path, _: float) -> Rows:
    points = addresses(extract, 1000)
    spec = write_spec(folder, points, f'roads {{ map = "{extract}" }}')
    own = engine_alone(extract, folder, points)
    first, second = (run([*LRPC, "check", spec], LRPDSL_CACHE=str(folder))[0] for _ in range(2))
    return {
        "1,000 places, OSRM alone": (own, "s", None),
        "the same, `lrpc check` with no cache": (first, "s", 2 * own),
        "the same, a second time": (second, "s", 2),
    }


def large(extract: Path, folder: Path, seconds: float) -> Rows:
    spec = write_spec(folder, addresses(extract, 10_000), f'roads {{ map = "{extract}" }}')
    measuring, peak, _ = run([*LRPC, "check", spec], LRPDSL_CACHE=str(folder))
    solving = ["solve", spec, "--json", "--time-limit", str(seconds), "--out", folder / "out"]
    _, memory, printed = run([*LRPC, *solving])
    result = json.loads(printed)
    assert not result["faults"], result["faults"]
    return {
        "10,000 places, `lrpc check` with no cache": (measuring, "s", None),
        f"the same, peak memory of `lrpc solve --out` for {seconds:g} s": (
            max(peak, memory),
            "GB",
            2,
        ),
        "the same, proved gap": (100 * result["gap"], "%", None),
    }


def matrix(extract: Path, folder: Path, _: float) -> Rows:
    points = addresses(extract, 1001)
    spec = write_spec(folder, points, f'roads {{ map = "{extract}" }}')
    run([*LRPC, "matrix", spec, "--to", folder / "m.csv"])
    write_spec(folder, points, 'matrix { distance = "m.csv", time = "m.csv", time_unit = min }')
    began = time.process_time()
    lrpdsl.load(spec)
    return {
        "a matrix of a million rows, read, in processor time": (time.process_time() - began, "s", 2)
    }


def main() -> int:
    parts = {part.__name__: part for part in (small, large, matrix)}
    parser = parser_for(__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--seconds", type=float, default=60)
    arguments, rows = parser.parse_args(), Rows()
    for name in [arguments.only] if arguments.only else parts:
        with tempfile.TemporaryDirectory() as folder:
            rows |= parts[name](arguments.map.resolve(), Path(folder), arguments.seconds)
    shown = {name: {"measured": f"{size:.2f} {unit}"} for name, (size, unit, _) in rows.items()}
    for name, row in shown.items():
        print(f"{name:64} {row['measured']:>10}")
    if arguments.record:
        record("roads", shown)
    return int(any(most is not None and size > most for size, _, most in rows.values()))


if __name__ == "__main__":
    sys.exit(main())
