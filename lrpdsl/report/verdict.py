"""The verifier's findings, as `lrpc verify` gives them."""

from typing import Any

from lrpdsl.problem import Verdict
from lrpdsl.report.layout import blocks_as_text, counted, money
from lrpdsl.report.proof import finite
from lrpdsl.report.result import FORMAT
from lrpdsl.report.summary import cost_tables


def verdict_as_dict(verdict: Verdict) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "valid": verdict.valid,
        "cost": finite(verdict.cost),
        "costs": {part: finite(amount) for part, amount in verdict.costs.items()},
        "totals": dict(verdict.totals),
        "violations": list(verdict.violations),
    }


def verdict_as_text(verdict: Verdict) -> str:
    if verdict.valid:
        headline = f"Valid: the plan costs {money(verdict.cost)}."
    else:
        headline = f"Invalid: the plan has {counted(len(verdict.violations), 'violation')}."
    lines = [headline, *(f"- {violation}" for violation in verdict.violations)]
    return blocks_as_text([lines, *cost_tables(verdict.cost, verdict.costs, verdict.totals)])
