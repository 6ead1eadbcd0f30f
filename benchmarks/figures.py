"""Rewrites the tables of docs/benchmarks.md from figures.json.

    python benchmarks/figures.py

A script that is given --record puts its summary there, with its command, and does this too.
"""

import argparse
import json
import re
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "benchmarks" / "figures.json"
PAGE = ROOT / "docs" / "benchmarks.md"
MARKED = re.compile(r"(<!-- figures: (.+?) -->\n).*?(<!-- end -->)", re.S)

Rows = Mapping[str, Mapping[str, str]]  # by name, a row's cells by heading


def parser_for(script_doc: str, row_help: str = "") -> argparse.ArgumentParser:
    """A script's parser. Its --record takes the name of a row, if `row_help` says of what."""
    parser = argparse.ArgumentParser(
        description=script_doc, formatter_class=argparse.RawTextHelpFormatter, allow_abbrev=False
    )
    takes = {"metavar": "NAME"} if row_help else {"action": "store_true"}
    naming = f", as the row of {row_help}" if row_help else ""
    parser.add_argument("--record", help=f"put the summary in the manual{naming}", **takes)
    return parser


def record(table: str, rows: Rows) -> None:
    """Add or replace `rows`, each with the command that is running."""
    options = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    options.add_argument("--record", nargs="?")
    command = shlex.join(["python", *map(_portable, options.parse_known_args(sys.argv)[1])])
    tables = json.loads(DATA.read_text(encoding="utf-8"))
    for name, cells in rows.items():
        tables[table][name] = {**cells, "command": command}
    DATA.write_text(json.dumps(tables, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    PAGE.write_text(page(), encoding="utf-8")


def page() -> str:
    """The page, with the tables that the data gives."""
    tables = json.loads(DATA.read_text(encoding="utf-8"))
    text = PAGE.read_text(encoding="utf-8")
    return MARKED.sub(lambda mark: mark[1] + _markdown(tables[mark[2]]) + mark[3], text)


def _markdown(rows: Rows) -> str:
    if not rows:
        return "This table has yet to be recorded.\n"
    headings = [*dict.fromkeys(key for row in rows.values() for key in row if key != "command")]
    lines = [["", *headings], ["---"] * (len(headings) + 1)]
    lines += [[name, *(row.get(key, "") for key in headings)] for name, row in rows.items()]
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    listing = "\n".join(dict.fromkeys(row["command"] for row in rows.values()))
    return f"{table}\n```sh\n{listing}\n```\n"


def _portable(word: str) -> str:
    """A path as the manual gives it: in the repository, or in the folder of sets."""
    path = Path(word).resolve()
    if not word or not path.exists():
        return word
    if path.is_relative_to(ROOT):
        return path.relative_to(ROOT).as_posix()
    return "/".join(["SETS", *path.parts[-1 if path.is_dir() else -2 :]])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
