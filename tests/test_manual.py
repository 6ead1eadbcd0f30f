"""The manual's links, lists and quoted files are true, and so is the tutorial's output."""

import re
import shutil
from pathlib import Path

import pytest

from lrpdsl.cli import execute
from lrpdsl.features import COST_PARTS

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
FOLDER = ROOT / "examples" / "tutorial"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def blocks(page, language):
    return [text for kind, text in BLOCK.findall(read(page)) if kind == language]


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", read(page)))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_each_link_leads_to_a_file_and_its_heading(page):
    for path, anchor in links(page):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_index_has_every_page():
    listed = {ROOT / path for path, _ in links("README.md")}
    assert {path for path in (ROOT / "docs").iterdir() if path.suffix in (".md", "")} <= listed


def test_the_manual_has_every_command_and_part_of_the_cost(capsys):
    execute(["--help"])
    commands = re.findall(r"^  (\w+)", capsys.readouterr().out.partition("Commands:")[2], re.M)
    listed = re.findall(r"^\| \[?`lrpc (\w+)", read("docs/command-line.md"), re.MULTILINE)
    assert sorted(listed) == commands != []
    (row,) = re.findall(r"^\| `cost`, `costs` .*", read("docs/results.md"), re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", row)) >= set(COST_PARTS)


def test_the_quoted_files_are_the_examples():
    specs = [read(FOLDER / f"{name}.lrp") for name in ("day", "chilled", "year")]
    assert blocks("docs/tutorial.md", "lrp") == specs
    assert read(FOLDER / "shops.csv").startswith(*blocks("docs/tutorial.md", "csv"))
    assert read("examples/year.lrp").endswith(*blocks("README.md", "lrp"))


@pytest.mark.parametrize(
    "session", blocks("docs/tutorial.md", "console"), ids=lambda text: text.partition("\n")[0][7:]
)
def test_a_command_of_the_tutorial_prints_what_it_shows(session, tmp_path, monkeypatch, capsys):
    command, *shown = filter(None, session.splitlines())
    monkeypatch.chdir(shutil.copytree(FOLDER, tmp_path / "tutorial"))
    # Each ends at its proof. With these limits, it does so on a busy machine too.
    limits = ["--time-limit", "300", *["--extra-time", "300"] * ("explain" in command)]
    assert execute([*command.removeprefix("$ lrpc").split(), "--quiet", *limits]) == 0
    out, warnings = capsys.readouterr()
    assert [line for line in out.splitlines() if line in shown] == shown
    assert "warning" not in warnings.lower()
