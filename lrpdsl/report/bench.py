"""What `lrpc bench` gives back: each file's runs, against its best known cost."""

from collections.abc import Iterable
from statistics import fmean
from typing import Any

from attrs import frozen

from lrpdsl.report.layout import TextTable, blocks_as_text, money, percent
from lrpdsl.report.result import FORMAT, Result, Row

FIGURES = ("best_excess", "excess", "gap", "seconds")


@frozen
class BenchedFile:
    file: str
    best_known: float | None
    results: dict[int, Result]  # by seed

    def excess(self, cost: float | None) -> float | None:
        known = self.best_known
        return (cost - known) / abs(known) if known and cost is not None else None

    def row(self) -> Row:
        results = self.results.values()
        costs = [result.cost for result in results]
        best = min((cost for cost in costs if cost is not None), default=None)
        bounds = [result.lower_bound for result in results if result.lower_bound is not None]
        return {
            "file": self.file,
            "best_known": self.best_known,
            "best_cost": best,
            "lower_bound": max(bounds, default=None),
            "best_excess": self.excess(best),
            "excess": _mean(map(self.excess, costs)),
            "gap": _mean(result.gap for result in results),
            "seconds": _mean(result.seconds for result in results),
        }

    def runs(self) -> list[Row]:
        keys = ("status", "cost", "lower_bound", "gap", "seconds")
        return [
            {"seed": seed, "excess": self.excess(result.cost), "faults": list(result.faults)}
            | {key: getattr(result, key) for key in keys}
            for seed, result in self.results.items()
        ]


@frozen
class Bench:
    instances: tuple[BenchedFile, ...]

    def to_dict(self) -> dict[str, Any]:
        instances = [each.row() | {"runs": each.runs()} for each in self.instances]
        return {"format": FORMAT, "instances": instances, "mean": self._means()}

    def __str__(self) -> str:
        rows = [*(each.row() for each in self.instances), {"file": "mean"} | self._means()]
        lines = [
            [row["file"]]
            + [money(row[key]) if key in row else "" for key in ("best_known", "best_cost")]
            + [percent(row[key]) for key in FIGURES[:-1]]
            + [f"{row['seconds']:.1f}"]
            for row in rows
        ]
        header = ["File", "Best known", "Best cost", "Its excess", "Mean excess", "Gap", "Seconds"]
        remarks = [
            f"{each.file}, seed {seed}: {remark}"
            for each in self.instances
            for seed, result in each.results.items()
            for remark in dict.fromkeys([*result.reasons[:1], *result.faults])
        ]
        return blocks_as_text([TextTable(header, "lrrrrrr", lines), remarks])

    def _means(self) -> Row:
        rows = [each.row() for each in self.instances]
        return {key: _mean(row[key] for row in rows) for key in FIGURES}


def _mean(values: Iterable[float | None]) -> float | None:
    """None if any is unknown, since leaving out the failures would flatter the rest."""
    listed = list(values)
    return None if None in listed else fmean(value for value in listed if value is not None)
