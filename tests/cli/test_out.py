"""The files of `--out`, and what shows while a run goes on."""

import csv
import io
import json
from pathlib import Path

import pytest

from lrpdsl import Progress
from lrpdsl.report.progress import watching

CASES = Path(__file__).parents[1] / "cases"
FILES = {"result.json", "routes.csv", "stops.csv", "depots.csv", "report.html"}
FILES |= {"costs_and_totals.csv", "cost_to_serve.csv", "plan.xlsx"}
GLOBE = """
depots {
  | id   | lat | lon | earliest |
  | =1+1 | 51  | -1  | 08:00    |
}
customers {
  | id        | lat  | lon | demand |
  | </script> | 51.1 | -1  | 1      |
  | 'Zoë      | 51.2 | -1  | 2      |
}
vehicle van { capacity = 5 }
travel haversine { speed = 60 km/h }
windows hard
"""


def rows(path):
    return list(csv.DictReader(io.StringIO(Path(path).read_text(encoding="utf-8-sig"))))


def names(folder):
    return {path.name for path in Path(folder).glob("[!.]*")}


def test_out_holds_the_result_as_tables_and_as_a_map(lrpc):
    Path("globe.lrp").write_text(GLOBE, encoding="utf-8")
    outcome = lrpc("solve globe.lrp --out new/out --json")
    assert names("new/out") == FILES | {"plan.geojson"}
    assert json.loads(Path("new/out/result.json").read_text()) == outcome.json
    (route,) = rows("new/out/routes.csv")
    assert (route["depot"], route["departure"], route["end"]) == ("'=1+1", "08:00", "08:44")
    assert {stop["stop"] for stop in rows("new/out/stops.csv")} == {"</script>", "''Zoë", "'=1+1"}
    assert rows("new/out/depots.csv")[0]["load"] == "3"
    *points, line = json.loads(Path("new/out/plan.geojson").read_text())["features"]
    assert [point["properties"]["id"] for point in points] == ["=1+1", "</script>", "'Zoë"]
    path = line["geometry"]["coordinates"]
    assert (len(path), path[0], path[-1]) == (4, [-1, 51], [-1, 51])
    assert lrpc("verify globe.lrp new/out/stops.csv --json").json["cost"] == outcome.json["cost"]

    lrpc("solve spec.lrp --out new/out")
    assert names("new/out") == FILES  # the other problem's map has gone


@pytest.mark.parametrize(
    "case",
    [
        "core/shared_ids",
        "variants/forced_open_idle",
        "variants/facility_opens_once",
        "variants/multi_trip",
        "variants/split_supply",
        "variants/shared_supply_tour",
        "operations/leave_one_out",
        "operations/unload_before_home",
    ],
)
def test_the_table_of_stops_reads_back_as_the_same_plan(lrpc, case):
    Path("case.lrp").write_text((CASES / f"{case}.lrp").read_text())
    result = lrpc("solve case.lrp --method milp --out out --json").json
    verdict = lrpc("verify case.lrp out/stops.csv --json").json
    assert (verdict["violations"], verdict["costs"]) == ([], pytest.approx(result["costs"]))


def test_a_run_without_a_plan_writes_its_reasons(lrpc):
    assert lrpc(f"solve {CASES}/core/order_too_large.lrp --out out").status == 1
    assert names("out") == FILES
    assert rows("out/routes.csv") == []


def test_the_users_own_table_is_not_replaced(lrpc, monkeypatch):
    monkeypatch.setattr("lrpdsl.run.runner.run", pytest.fail)
    Path("depots.csv").write_text("id,x,y\nA,0,0\n")
    outcome = lrpc("solve spec.lrp --out .")
    assert (outcome.status, Path("depots.csv").read_text()) == (2, "id,x,y\nA,0,0\n")
    assert "depots.csv is not from an earlier run" in outcome.err
    assert "cannot write to spec.lrp/out" in lrpc("solve spec.lrp --out spec.lrp/out").err


def test_quiet_shows_warnings_and_no_progress(lrpc):
    assert " cost " in lrpc("solve spec.lrp").err
    assert lrpc("solve spec.lrp --quiet").err == ""
    assert lrpc("solve spec.lrp --quiet --method milp --iterations 1").err.startswith("warning")


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_a_live_view(monkeypatch, no_color):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_color)
    with watching(terminal := Terminal(), 60) as show:
        show(Progress(2, 200, 150, 0.25, open_depots=("[red]North", "South")))
    shown = terminal.getvalue()
    assert all(text in shown for text in ("2 of 60 s", "200.00", "25.00%", "[red]North, South"))
    assert ("\x1b[36m" in shown) == (not no_color)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        *(("solve", name) for name in ("report.html", "result.json", "plan.geojson")),
        *(("sweep", name) for name in ("sweep.html", "sweep.json", "sweep.csv")),
    ],
)
def test_no_other_file_of_the_users_is_replaced_or_removed(lrpc, command, name):
    Path(name).write_text('{"mine": 1}')
    outcome = lrpc(f"{command} spec.lrp --out .")
    assert (outcome.status, Path(name).read_text()) == (2, '{"mine": 1}')
    assert f"{name} is not from an earlier run" in outcome.err


def test_a_run_replaces_an_earlier_one_but_not_its_start_by_no_plan(lrpc):
    Path("globe.lrp").write_text(
        "param order = 1\ndepots {\n|id|lat|lon|\n|A|1|1|\n}\nvehicle van { capacity = 5 }\n"
        "customers {\n|id|lat|lon|\n|b|2|2|\ndemand = order\n}\ntravel haversine"
    )
    line = "solve globe.lrp --method milp --out out"
    assert lrpc(line).status == lrpc(f"{line} --set order=2 --start out/stops.csv").status == 0
    outcome = lrpc(f"{line} --set order=9 --start out/stops.csv")
    assert (outcome.status, "no files were written" in outcome.err) == (1, True)
    assert [row["delivered"] for row in rows("out/stops.csv")] == ["2", ""]
