"""The page of one run."""

from lrpdsl.problem import Problem
from lrpdsl.report.html.charts import history
from lrpdsl.report.html.ledger import Ledger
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
    grids = []
    if result.plan:
        grids = [usage.depots(), usage.vehicles(), *usage.sites(), *listings(study, timeline)]
    return render(
        "report.html",
        problem=problem,
        result=result,
        study=study,
        ledger=ledger,
        usage=usage,
        network=network,
        timeline=timeline,
        cost_parts=_cost_parts(result),
        grids=[grid for grid in grids if grid.filled],
        history=history(result),
        data=script_data(study, network, ledger, timeline.in_minutes),
    )


def _cost_parts(result: Result) -> list[tuple[str, float, float]]:
    """Each part's name, its cost in the plan, and its cost in the start plan."""
    now, before = result.costs, result.start_costs
    return [(part, now.get(part, 0.0), before.get(part, 0.0)) for part in now | before]
