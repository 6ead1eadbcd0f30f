"""Scenarios' costs as a line, with a band down to their bounds."""

import math
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from lrpdsl.report.comparison import Scenario
from lrpdsl.report.html.charts import Chart


class Curve(NamedTuple):
    label: str
    line: str
    band: str
    whiskers: str  # the band at each point, since a lone point has none
    points: dict[Scenario, str]


def curve(chart: Chart, label: str, x: Mapping[Scenario, float]) -> Curve:
    """The line breaks where there is no plan, and the band also where there is no bound."""
    scenarios = sorted(x, key=x.__getitem__)
    line = band = whiskers = ""
    for planned, run in groupby(scenarios, lambda each: each.cost < math.inf):
        if planned:
            line += chart.path([(x[each], each.cost) for each in run])
    for bounded, run in groupby(scenarios, lambda each: math.isfinite(each.cost - each.bound)):
        if bounded:
            ends = [((x[each], each.cost), (x[each], each.bound)) for each in run]
            band += chart.path([top for top, _ in ends] + [low for _, low in ends[::-1]]) + "z"
            whiskers += "".join(map(chart.path, ends))
    points = {each: chart.path([(x[each], each.cost)]) for each in x if each.cost < math.inf}
    return Curve(label, line, band, whiskers, points)
