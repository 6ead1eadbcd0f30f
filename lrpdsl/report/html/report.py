"""The page of one run."""

from lrpdsl.problem import Problem
from lrpdsl.report.html.charts import history
from lrpdsl.report.html.network import Network
from lrpdsl.report.html.rendering import render
from lrpdsl.report.html.routes import shown_routes
from lrpdsl.report.html.timeline import Timeline
from lrpdsl.report.html.usage import further_tables, vehicle_uses
from lrpdsl.report.result import Result


def report_page(problem: Problem, result: Result) -> str:
    """The text of `report.html` for a result of `problem`."""
    routes = shown_routes(problem, result)
    return render(
        "report.html",
        problem=problem,
        result=result,
        routes=routes,
        cost_parts=_cost_parts(result),
        network=Network(problem, result, routes),
        timeline=Timeline(problem, routes, result.itinerary.timed),
        vehicles=list(vehicle_uses(problem, routes)),
        further_tables=further_tables(problem, result),
        history=history(result),
    )


def _cost_parts(result: Result) -> list[tuple[str, float, float]]:
    """Each part's name, its cost in the plan, and its cost in the start plan."""
    now, before = result.costs, result.start_costs
    return [(part, now.get(part, 0.0), before.get(part, 0.0)) for part in now | before]
