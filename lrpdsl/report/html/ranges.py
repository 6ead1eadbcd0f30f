"""A parameter's range on the sweep's page: its stretches, and the cost along it."""

import math
import re
from typing import NamedTuple

from lrpdsl.report.break_even import RangeFindings, network_name
from lrpdsl.report.comparison import Comparison, Scenario
from lrpdsl.report.html.charts import Chart, axis, cost_axis
from lrpdsl.report.html.curves import Curve, curve
from lrpdsl.report.html.grids import Grid, words

AMOUNT = re.compile(r"(-?[\d.]+(?:e[-+]?\d+)?) *([^\d:]*)")  # and its unit; no time of day


class RangePlot(NamedTuple):
    chart: Chart
    curve: Curve
    title: str  # of its axis
    changes: list[float]  # along that axis


def stretches(number: int, found: RangeFindings) -> Grid:
    cuts = [("" if each.exact else "about ") + each.text for each in found.changes]
    plans = [found.changes[0].plan_before if found.changes else found.first]
    plans += [each.plan_after for each in found.changes]
    columns = [
        words("Best network", (network_name(plan) if plan else "none found" for plan in plans)),
        words(f"From {found.param}", [found.ends[0], *cuts], "r"),
        words("To", [*cuts, found.ends[1]], "r"),
    ]
    title = f"Where the best network changes{f', for {found.label}' * bool(found.label)}"
    return Grid(f"changes-{number}", title, columns)


def range_plot(comparison: Comparison, found: RangeFindings) -> RangePlot | None:
    values: dict[Scenario, float] = {}
    for each in comparison.scenarios:
        others = {name: value for name, value in each.params.items() if name != found.param}
        if (each.spec, others, each.depots) == (found.spec, dict(found.params), found.depots):
            if not (amount := AMOUNT.fullmatch(str(each.params[found.param]))):
                return None
            values[each], unit = float(amount[1]), amount[2]
    ends = [end for each in values for end in (each.cost, each.bound) if math.isfinite(end)]
    if not ends:
        return None
    chart = Chart(axis(values.values(), margin=0.02), cost_axis(ends, 0.06))
    title = f"{found.param} ({unit})" if unit else found.param
    changes = [chart.x.at(each.at) for each in found.changes]
    return RangePlot(chart, curve(chart, found.label, values), title, changes)
