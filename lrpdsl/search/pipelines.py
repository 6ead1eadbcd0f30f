"""The built-in pipelines."""

from collections.abc import Sequence

from lrpdsl.problem import Problem, SpecError, Stage, did_you_mean
from lrpdsl.search.stages.anneal import Anneal
from lrpdsl.search.stages.construct import Locate
from lrpdsl.search.stages.race import Race
from lrpdsl.search.stages.recombine import Recombine
from lrpdsl.search.stages.relocate import Relocate

PIPELINES = {"default": "depots and routes together, with stages chosen from the spec"}

MOST_RACED = 40  # depots
RECOMBINED = range(30, 301)  # customers
# Set partitioning takes a few tenths of a second, which a short run cannot spare.
BRIEF_SECONDS, BRIEF_ITERATIONS = 2.5, 500_000


def stages_of(
    problem: Problem, name: str, seconds: float, iterations: int | None
) -> Sequence[Stage]:
    if name in problem.pipelines:
        return problem.pipelines[name]
    if name not in PIPELINES:
        hint = did_you_mean(name, [*PIPELINES, *problem.pipelines])
        raise SpecError(f"there is no pipeline '{name}'" + (f"; {hint}" if hint else ""))
    if len(problem.depots) > MOST_RACED:
        return [Locate(share=8), Anneal(share=12), Relocate(share=20), Anneal(share=60)]
    brief = seconds < BRIEF_SECONDS if iterations is None else iterations < BRIEF_ITERATIONS
    if brief or len(problem.customers) not in RECOMBINED:
        return [Race(share=35), Anneal(share=65)]
    return [
        Race(share=30),
        Anneal(share=34),
        Recombine(share=6),
        Anneal(share=22, hot=0.3),
        Recombine(share=6),
        Anneal(share=2, hot=0.05),
    ]
