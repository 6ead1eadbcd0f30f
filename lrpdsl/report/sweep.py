"""What a sweep gives back: its scenarios, side by side."""

from collections.abc import Iterator
from typing import Any

from attrs import frozen

from lrpdsl.report.break_even import Change, RangeFindings
from lrpdsl.report.comparison import Comparison, Scenario
from lrpdsl.report.layout import Block, Printable, json_text, some_of
from lrpdsl.report.result import FORMAT, Row

LEADING_COLUMNS = ("spec", "depots")


@frozen(repr=False)
class Sweep(Printable):
    """A run that failed has the status `unknown`, and its error as a reason."""

    runs: tuple[Scenario, ...]
    ranges: tuple[RangeFindings, ...] = ()  # if a parameter has a range

    @property
    def changes(self) -> tuple[Change, ...]:
        """Where the best network changes along the range."""
        return tuple(change for each in self.ranges for change in each.changes)

    @property
    def comparison(self) -> Comparison:
        return Comparison(self.runs, self.ranges)

    def to_dict(self) -> dict[str, Any]:
        """The document that `lrpc sweep --json` prints."""
        comparison = self.comparison
        runs = [
            {"spec": run.spec, "params": dict(run.params), "depots": run.depots}
            | {"report": run.report, "result": run.result.to_dict()}
            for run in self.runs
        ]
        always, sometimes, never = comparison.depot_choices()
        open_in = {"all": always, "some": sometimes, "none": never, "every_plan": always}
        if len(comparison.ranking) < len(self.runs):
            open_in |= {"all": [], "some": always + sometimes}
        return {
            "format": FORMAT,
            "runs": runs,
            "open_in": open_in,
            "findings": comparison.findings(),
            "changes": [row for each in self.ranges for row in each.rows()],
        }

    def to_json(self) -> str:
        return json_text(self.to_dict())

    def rows(self) -> list[Row]:
        """A row for each run, ready for a data frame."""
        parts = list(dict.fromkeys(part for run in self.runs for part in run.result.costs))
        totals = list(dict.fromkeys(name for run in self.runs for name in run.result.totals))
        return [_row(run, parts, totals) for run in self.runs]

    def __repr__(self) -> str:
        return f"<Sweep: {len(self.runs)} runs>"

    def _blocks(self) -> Iterator[Block]:
        comparison = self.comparison
        yield comparison.grid()
        yield comparison.stated_figures() or []
        choices = zip(comparison.share_words, comparison.depot_choices(), strict=True)
        lines = [f"Open in {share}: {some_of(names)}" for share, names in choices if names]
        if 0 < (plans := len(comparison.ranking)) < len(self.runs):
            lines.insert(
                0, f"There is a plan for only {plans:,} of the {len(self.runs):,} scenarios."
            )
        yield lines
        yield comparison.findings()
        yield [
            f"FAULT in '{label}': {fault}"
            for run, label in comparison.labels.items()
            for fault in run.result.faults
        ]


def _row(run: Scenario, parts: list[str], totals: list[str]) -> Row:
    result = run.result
    figures = {
        "status": result.status,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "open_depots": ", ".join(run.open_depots),
        "routes": len(result.plan.routes) if result.plan else None,
        **{f"{part}_cost": result.plan and result.costs.get(part, 0.0) for part in parts},
        **{f"{name}_total": result.totals.get(name) for name in totals},
        "seconds": result.seconds,
        "reasons": run.trouble,
    }
    taken = {*LEADING_COLUMNS, *figures}
    params = {f"param_{name}" if name in taken else name: run.params[name] for name in run.params}
    return {"spec": run.spec, "depots": run.depots} | params | figures
