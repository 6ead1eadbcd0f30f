"""The built-in pipelines."""

from collections.abc import Sequence

from lrpdsl.problem import Problem, SpecError, Stage, did_you_mean
from lrpdsl.search.stages.anneal import Anneal
from lrpdsl.search.stages.construct import Locate
from lrpdsl.search.stages.race import Race
from lrpdsl.search.stages.recombine import Recombine
from lrpdsl.search.stages.relocate import Relocate
from lrpdsl.search.tune import T

PIPELINES = {"default": "depots and routes together, with stages chosen from the spec"}


def stages_of(problem: Problem, name: str) -> Sequence[Stage]:
    if name in problem.pipelines:
        return problem.pipelines[name]
    if name not in PIPELINES:
        hint = did_you_mean(name, [*PIPELINES, *problem.pipelines])
        raise SpecError(f"there is no pipeline '{name}'" + (f"; {hint}" if hint else ""))
    if len(problem.depots) > T("many", 40):
        return [
            Locate(share=0.1),
            Anneal(share=0.15),
            Relocate(share=T("rel", 0.35)),
            Anneal(share=0.75 - T("rel", 0.35), hot=T("hot2", 0.4)),
        ]
    if T("sp", 0) == 0:
        return [Race(share=T("race", 0.35)), Anneal(share=1 - T("race", 0.35))]
    return [
        Race(share=T("race", 0.35)),
        Anneal(share=0.35),
        Recombine(share=0.08),
        Anneal(share=0.22, hot=T("hot2", 0.3)),
        Recombine(share=0.08),
        Anneal(share=0.02, hot=0.05, cold=0.02),
    ]
