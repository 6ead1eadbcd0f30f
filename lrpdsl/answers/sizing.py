"""A size for a depot whose routes are settled."""

from lrpdsl.problem import Problem, Verdict
from lrpdsl.report.days import days_of


def best_size(problem: Problem, verdict: Verdict, depot: int, sizes: list[int]) -> int:
    """By the size's own limits and costs. If none fits, the one that comes nearest."""
    days = days_of(problem, verdict)

    def merit(size: int) -> tuple[float, float]:
        table, excess = days[0].problem.stated.sizes[size].depots, 0.0
        cost = table.operating_cost[depot] + table.opening_cost[depot] * ~table.existing[depot]
        for day in days:
            table, load = day.problem.stated.sizes[size].depots, day.loads[depot]
            sent = sum(each.route.depot == depot for each in day.schedules)
            gaps = load - table.capacity[depot], table.min_load[depot] - load
            excess += max(0, max(gaps) - day.problem.tolerances.load)
            excess += max(0, sent - table.max_vehicles[depot])
            cost += day.weight * (table.unit_cost[depot] * load + table.vehicle_cost[depot] * sent)
        return excess, cost

    return min(sizes, key=merit)
