"""The page of a sweep."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple
from urllib.parse import quote

from lrpdsl.report.comparison import Comparison, Scenario
from lrpdsl.report.html.charts import Chart, axis, cost_axis
from lrpdsl.report.html.grids import Cell, Grid, from_table, words
from lrpdsl.report.html.rendering import render
from lrpdsl.report.layout import counted

MOST_COLUMNS = 30  # of scenarios in the table of depots
MOST_LEVEL_HEADINGS = 8


class Curve(NamedTuple):
    label: str
    line: str
    band: str  # between the costs and the bounds
    whiskers: str  # the same at each point, since a lone point has no band
    points: list[Scenario]


def sweep_page(comparison: Comparison) -> str:
    """The text of a sweep's page. It links to each scenario's `report`."""
    planned = comparison.ranking
    ends = [value for each in planned for value in (each.cost, each.bound) if math.isfinite(value)]
    costs = cost_axis(ends or [0.0], 0.06)
    curves = comparison.curves() if planned else {}
    counts = [each.depots or 0 for curve in curves.values() for each in curve]
    chart = Chart(axis(counts or [0], margin=0.05, steps=(1, 2, 5)), costs)
    links = {each: f"./{quote(each.report)}" for each in comparison.scenarios if each.report}
    figures = comparison.stated_figures()
    return render(
        "sweep.html",
        comparison=comparison,
        links=links,
        stated=figures and from_table("totals", "The rules' costs and totals", figures),
        depots=_depots(comparison),
        savings=dict(pair for curve in curves.values() for pair in _savings(curve)),
        chart=chart,
        curves=[_curve(chart, label, curve) for label, curve in curves.items()],
    )


def _depots(comparison: Comparison) -> Grid:
    planned = [each for each in comparison.scenarios if each.cost < math.inf]
    choices = zip(comparison.share_words, comparison.depot_choices(), strict=True)
    depots = {depot: word for word, names in choices for depot in names}
    shares = [comparison.times_open[depot] / len(planned) for depot in depots]
    heading = f"Share of {counted(len(planned), 'plan')}"
    columns = [
        words("Depot", depots),
        words("Open in", depots.values()),
        words(heading, (Cell(f"{share:.0%}", share=share) for share in shares)),
    ]
    for each in planned if len(planned) <= MOST_COLUMNS else ():
        marks = ("●" * (depot in each.open_depots) for depot in depots)
        style = "mark" + " upright" * (len(planned) > MOST_LEVEL_HEADINGS)
        columns.append(words(comparison.labels[each], marks, style))
    tones = ["" if share else "faint" for share in shares]
    return Grid("depots", "Which depots open", columns, tones=tones)


def _savings(curve: Sequence[Scenario]) -> Iterator[tuple[Scenario, float]]:
    """What each scenario saves on the same with one depot fewer."""
    for fewer, more in pairwise(curve):
        if (fewer.depots or 0) + 1 == more.depots and math.isfinite(fewer.cost - more.cost):
            yield more, fewer.cost - more.cost


def _curve(chart: Chart, label: str, scenarios: Sequence[Scenario]) -> Curve:
    """The line breaks where there is no plan, and the band also where there is no bound."""
    line = band = whiskers = ""
    for planned, run in groupby(scenarios, lambda each: each.cost < math.inf):
        if planned:
            line += chart.path([(each.depots or 0, each.cost) for each in run])
    for bounded, run in groupby(scenarios, lambda each: math.isfinite(each.cost - each.bound)):
        if bounded:
            ends = [(each.depots or 0, each.cost, each.bound) for each in run]
            outline = [(x, cost) for x, cost, _ in ends] + [(x, low) for x, _, low in ends[::-1]]
            band += chart.path(outline) + "z"
            whiskers += "".join(chart.path([(x, cost), (x, low)]) for x, cost, low in ends)
    return Curve(label, line, band, whiskers, [each for each in scenarios if each.cost < math.inf])
