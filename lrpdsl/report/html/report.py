"""The page of one run."""

from collections.abc import Iterator

from lrpdsl.problem import Problem
from lrpdsl.report.html.charts import history
from lrpdsl.report.html.costs import cost_to_serve, part_names, period_grids
from lrpdsl.report.html.decisions import moves, other_networks
from lrpdsl.report.html.grids import Grid
from lrpdsl.report.html.ledger import Figure, Ledger
from lrpdsl.report.html.listings import listings
from lrpdsl.report.html.network import Network
from lrpdsl.report.html.rendering import render
from lrpdsl.report.html.script_data import script_data
from lrpdsl.report.html.study import Study
from lrpdsl.report.html.timeline import Timeline
from lrpdsl.report.html.usage import Usage
from lrpdsl.report.result import Result


def report_page(problem: Problem, result: Result) -> str:
    """The text of `report.html` for a result of `problem`."""
    study = Study(problem, result)
    network, ledger = Network(study), Ledger(study)
    timeline = Timeline(problem, study.drawn, result.itinerary.timed)
    usage = Usage(study, ledger, network.colours, timeline.duration)
    grids = _grids(usage, timeline) if result.plan else ()
    return render(
        "report.html",
        problem=problem,
        result=result,
        study=study,
        ledger=ledger,
        usage=usage,
        network=network,
        timeline=timeline,
        route_costs=ledger.totals(Figure("cost", peak=True), "route"),
        part_names=part_names(study),
        grids=[grid for grid in grids if grid.filled],
        history=history(result),
        data=script_data(study, network, ledger, timeline.in_minutes),
    )


def _grids(usage: Usage, timeline: Timeline) -> Iterator[Grid]:
    yield usage.depots()
    if found := usage.study.result.alternatives:
        yield from other_networks(usage, found)
    yield from (usage.vehicles(), usage.fleet())
    yield from period_grids(usage)
    yield from usage.sites()
    yield from listings(usage.study, timeline)
    if usage.study.difference:
        yield moves(usage)
    yield cost_to_serve(usage)
