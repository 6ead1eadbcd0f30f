"""The list of a benchmark set."""

import csv
from pathlib import Path

LIST = "best_known.csv"


def best_known(folder: Path) -> dict[Path, str]:
    """Each instance with its best known cost as it is written, which shows its rounding."""
    with (folder / LIST).open(encoding="utf-8") as table:
        return {folder / row["file"]: row["best_known"] for row in csv.DictReader(table)}
