"""No file of the user's and no finished result is lost under `--out`."""

import errno
import json
from pathlib import Path

import pytest

import lrpdsl

SOLVE = "solve spec.lrp --method milp --out out"
SWEEP = "sweep spec.lrp --method milp --workers 1 --out out"
# The first lines that release 0.1.0 wrote, which kept no checksums.
OLD_FILES = {
    "depots.csv": "depot,open,routes,customers,load,capacity",
    "routes.csv": "route,depot,vehicle,distance,departure,end,duration,load,customers",
    "stops.csv": "route,depot,vehicle,stop,kind,distance,arrival,start,departure,late,delivered",
    "result.json": '{\n  "format": 1,',
}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def cost(folder):
    return json.loads(Path(folder, "result.json").read_text())["cost"]


def make_infeasible():
    spec = Path("spec.lrp")
    spec.write_text(spec.read_text().replace("capacity = 5", "capacity = 0.5"))


def test_untouched_files_are_simply_replaced(lrpc):
    lrpc(SOLVE)
    assert "warning" not in lrpc(f"{SOLVE} --set far=0").err
    assert (cost("out"), list(Path("out").glob("*/"))) == (16, [])


@pytest.mark.parametrize(
    "edit",
    [
        lambda line: f"{line},ring twice",
        lambda line: f"note;{line.replace(',', ';')}",
    ],
)
def test_a_table_with_the_users_notes_is_kept(lrpc, edit):
    for number in (1, 2):
        lrpc(SOLVE)
        stops = Path("out/stops.csv")
        stops.write_text("\n".join(map(edit, stops.read_text().splitlines())))
        before, outcome = contents("out"), lrpc(f"{SOLVE} --set far=0")
        assert (outcome.status, cost("out"), contents(f"out/earlier-{number}")) == (0, 16, before)
        assert f"earlier-{number}, since stops.csv has been edited" in outcome.err


def test_the_files_of_a_release_without_checksums_are_kept(lrpc):
    Path("out").mkdir()
    for name, text in OLD_FILES.items():
        Path("out", name).write_text(text)
    before = contents("out")
    assert (lrpc(SOLVE).status, contents("out/earlier-1")) == (0, before)


def test_a_run_without_a_plan_keeps_the_last_good_one(lrpc):
    lrpc(SOLVE)
    make_infeasible()
    assert "since this run has no plan" in lrpc(SOLVE).err
    lrpc(SOLVE)
    assert (cost("out"), [cost(each) for each in Path("out").glob("*/")]) == (None, [22])


def test_a_sweep_keeps_notes_and_plans_too(lrpc):
    lrpc(SWEEP)
    (run,) = Path("out/runs").iterdir()
    for table in (Path("out/sweep.csv"), run / "stops.csv"):
        table.write_text(table.read_text() + "my note")
    lrpc(f"{SWEEP} --seed 1")
    assert Path("out/earlier-1/sweep.csv").read_text().endswith("my note")
    assert (run / "earlier-1/stops.csv").read_text().endswith("my note")
    make_infeasible()
    lrpc(SWEEP)
    assert (cost(run), cost(run / "earlier-2")) == (None, 22)
    assert ",optimal,22," in Path("out/earlier-2/sweep.csv").read_text()


@pytest.fixture
def lock(monkeypatch):
    """Makes a method of `Path` fail for stops.csv, as on Windows while Excel has it open."""

    def on(method):
        usual = getattr(Path, method)

        def denied(path, *arguments, **options):
            if path.name == "stops.csv" and not path.parent.name.startswith("new"):
                raise PermissionError(errno.EACCES, "Permission denied", str(path))
            return usual(path, *arguments, **options)

        monkeypatch.setattr(Path, method, denied)

    return on


@pytest.mark.parametrize("line", [SOLVE, SWEEP])
def test_an_open_file_is_refused_before_solving(lrpc, lock, line):
    lrpc(line)
    lock("open")
    outcome = lrpc(f"{line} --seed 1")
    assert (outcome.status, outcome.out) == (2, "")
    assert "stops.csv: Permission denied; close it" in outcome.err


def test_a_file_that_is_opened_meanwhile_costs_neither_result(lrpc, lock):
    lrpc(SOLVE)
    before = contents("out")
    lock("rename")
    assert "the new files are in" in lrpc(f"{SOLVE} --set far=0").err
    with pytest.warns(UserWarning, match="new-2"):
        result = lrpdsl.solve(lrpdsl.load("spec.lrp"), method="milp", out="out")
    assert (contents("out"), cost("out/new-1"), result.cost) == (before, 16, 22)
    assert contents("out/new-1").keys() == before.keys()


def test_a_sweep_goes_on_past_a_file_that_it_cannot_replace(lrpc, lock):
    lrpc(f"{SWEEP} --set far=4")
    lock("rename")
    outcome = lrpc(f"{SWEEP} --set far=4,0 --seed 1 --json")
    assert [run["result"]["cost"] for run in outcome.json["runs"]] == [22, 16]
    assert (outcome.status, "the new files are in" in outcome.err) == (2, True)


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_a_path_that_looks_like_a_file_is_refused(lrpc, command):
    outcome = lrpc(f"{command} spec.lrp --out plan.CSV")
    assert (outcome.status, outcome.out, Path("plan.CSV").exists()) == (2, "", False)
    assert "looks like a file" in outcome.err
    assert lrpc(f"{command} spec.lrp --method milp --out plan.v1.2").status == 0
