"""The built-in pipelines."""

from collections.abc import Sequence

from lrpdsl.problem import Problem, SpecError, Stage, did_you_mean
from lrpdsl.search.stages import Anneal, Locate, Race
from lrpdsl.search.tune import T

PIPELINES = {"default": "depots and routes together, with stages chosen from the spec"}


def stages_of(problem: Problem, name: str) -> Sequence[Stage]:
    if name in problem.pipelines:
        return problem.pipelines[name]
    if name not in PIPELINES:
        hint = did_you_mean(name, [*PIPELINES, *problem.pipelines])
        raise SpecError(f"there is no pipeline '{name}'" + (f"; {hint}" if hint else ""))
    return [Race(share=T("race", 0.35)), Anneal(share=1 - T("race", 0.35))]
