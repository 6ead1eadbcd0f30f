"""The bounds of two papers, repaired so that they are proofs."""

from lrpdsl.backends.bounds.papers import nikbakhsh2010, ozyurt2007
from lrpdsl.problem import LeftOutError, Link, Problem, RoutedSupply

PAPERS = {"ozyurt2007": ozyurt2007, "nikbakhsh2010": nikbakhsh2010}
MOST_ARCS = 20_000_000  # by depot and two customers


def run(name: str, problem: Problem, link: Link) -> None:
    paper = PAPERS[name]
    if foreign := _beyond(problem, paper.COVERS):
        raise LeftOutError(f"the bound '{name}' does not cover {', '.join(foreign)}")
    depots, customers = len(problem.depots), len(problem.customers)
    if depots * customers**2 > MOST_ARCS:
        size = f"{customers} customers and {depots} depots"
        raise LeftOutError(f"{size} are too many for the bound '{name}'")
    paper.run(problem, link)


def _beyond(problem: Problem, covered: frozenset[str]) -> list[str]:
    """What the spec has and the paper's problem has not."""
    names = [variant.name for variant in problem.variants if variant.name not in covered]
    others = {
        "a fleet mix": len(problem.vehicles) > 1 and "fleet" not in names,
        "routed supply": isinstance(problem.supply, RoutedSupply) and "supply" in covered,
        "routes that do not return": not problem.vehicles.returns.all(),
        "optional customers": problem.customers.skip_cost.min() < float("inf"),
        "a vehicle's own speed": problem.vehicles.speed.min() < float("inf"),
    }
    return [*(f"the variant '{name}'" for name in names), *filter(others.get, others)]
