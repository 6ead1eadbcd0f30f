"""The page of a sweep."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from urllib.parse import quote

from lrpdsl.report.comparison import Comparison, Scenario
from lrpdsl.report.html.charts import Chart, axis, cost_axis
from lrpdsl.report.html.curves import curve
from lrpdsl.report.html.grids import Cell, Grid, from_table, words
from lrpdsl.report.html.ranges import range_plot, stretches
from lrpdsl.report.html.rendering import render
from lrpdsl.report.layout import counted

MOST_COLUMNS = 30  # of scenarios in the table of depots
MOST_LEVEL_HEADINGS = 8


def sweep_page(comparison: Comparison) -> str:
    """The text of a sweep's page. It links to each scenario's `report`."""
    planned = comparison.ranking
    ends = [value for each in planned for value in (each.cost, each.bound) if math.isfinite(value)]
    costs = cost_axis(ends or [0.0], 0.06)
    curves = comparison.curves() if planned and not comparison.ranges else {}
    counts = [each.depots or 0 for own in curves.values() for each in own]
    chart = Chart(axis(counts or [0], margin=0.05, steps=(1, 2, 5)), costs)
    links = {each: f"./{quote(each.report)}" for each in comparison.scenarios if each.report}
    figures = comparison.stated_figures()
    return render(
        "sweep.html",
        comparison=comparison,
        links=links,
        stated=figures and from_table("totals", "The rules' costs and totals", figures),
        depots=_depots(comparison),
        savings=dict(pair for own in curves.values() for pair in _savings(own)),
        chart=chart,
        curves=[
            curve(chart, label, {each: each.depots or 0 for each in own})
            for label, own in curves.items()
        ],
        ranges=[
            (stretches(number, each), range_plot(comparison, each))
            for number, each in enumerate(comparison.ranges, 1)
        ],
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


def _savings(scenarios: Sequence[Scenario]) -> Iterator[tuple[Scenario, float]]:
    """What each scenario saves on the same with one depot fewer."""
    for fewer, more in pairwise(scenarios):
        if (fewer.depots or 0) + 1 == more.depots and math.isfinite(fewer.cost - more.cost):
            yield more, fewer.cost - more.cost
