import json
import shutil

from benchmarks import figures


def test_the_page_has_every_table_as_the_data_gives_it():
    text = figures.PAGE.read_text(encoding="utf-8")
    assert text == figures.page(), "run python benchmarks/figures.py"
    marked = [mark[2] for mark in figures.MARKED.finditer(text)]
    assert marked == list(json.loads(figures.DATA.read_bytes()))
    assert "|---" not in figures.MARKED.sub("", text).replace(" ", "")


def test_a_recorded_row_replaces_the_old_one_and_names_no_local_folder(tmp_path, monkeypatch):
    for name in ("DATA", "PAGE"):
        path = getattr(figures, name)
        monkeypatch.setattr(figures, name, shutil.copyfile(path, tmp_path / path.name))
    (tmp_path / "mine").mkdir()
    script = figures.ROOT / "benchmarks" / "threads.py"
    words = [script, "--record", "Prodhon", tmp_path / "mine", "--seconds", "1"]
    monkeypatch.setattr("sys.argv", list(map(str, words)))
    row = {"mean excess: two threads": "7%", "one thread": "8%"}
    figures.record("threads", {"Prodhon": row, "Mine": row})
    recorded = json.loads(figures.DATA.read_bytes())["threads"]
    assert recorded["Mine"] == recorded["Prodhon"]
    table = figures.PAGE.read_text(encoding="utf-8").split("figures: threads")[1].split("end")[0]
    assert (table.count("| Prodhon |"), "| Prodhon | 7% | 8% |" in table) == (1, True)
    assert "\npython benchmarks/threads.py SETS/mine --seconds 1\n" in table
