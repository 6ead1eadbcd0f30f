"""The built-in pipelines."""

from collections.abc import Sequence

from lrpdsl.backends.search.stages.anneal import Anneal
from lrpdsl.backends.search.stages.common import LARGE
from lrpdsl.backends.search.stages.construct import Locate
from lrpdsl.backends.search.stages.divide import Divide
from lrpdsl.backends.search.stages.evolve import Evolve
from lrpdsl.backends.search.stages.race import Race
from lrpdsl.backends.search.stages.relocate import Relocate
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import SpecError, Stage, did_you_mean

PIPELINES = {"default": "depots and routes together, with stages chosen from the spec"}

MOST_RACED = 40  # sites
# Customers. With fewer, fresh runs find the optimum; with more, a population seldom matures.
EVOLVED = range(30, 1501)
MOST_RELOCATED = 20_000  # customers: each trial copies the whole plan
MOST_MOVED = 20  # full depots; of more, one change matters too little to repay its trial


def stages_of(model: Model, name: str) -> Sequence[Stage]:
    if name in model.source.pipelines:
        return model.source.pipelines[name]
    if name not in PIPELINES:
        hint = did_you_mean(name, [*PIPELINES, *model.source.pipelines])
        raise SpecError(f"there is no pipeline '{name}'" + (f"; {hint}" if hint else ""))
    return _default(model)


def _default(model: Model) -> list[Stage]:
    crowded = Facts(model).required_demand > MOST_MOVED * model.sites.capacity.max()
    if len(model.customers) >= EVOLVED.stop:
        # Under windows a route passes many near customers by, so its arcs are longer than the unit.
        hot = 3.0 if model.clock.has_windows else 1.5
        if not model.sites.leave_a_choice:
            return [Divide(hot=hot)]
        if crowded or len(model.customers) > MOST_RELOCATED:
            return [Locate(share=20), Divide(share=80, hot=hot)]
        rough = Divide(share=10, hot=hot, cold=0.1)
        return [Locate(share=20), rough, Relocate(share=8), Divide(share=62, hot=hot)]
    raced = model.sites.is_first.sum() <= MOST_RACED
    siting = [Locate(share=8), Anneal(share=12), Relocate(share=20)]
    if len(model.customers) > LARGE:
        trials = [Divide(share=12, hot=1.0), Relocate(share=20)]
        siting = [Locate(share=8), *([] if crowded else trials)]
    if len(model.customers) not in EVOLVED:
        return [Race(share=35), Anneal(share=65)] if raced else [*siting, Anneal(share=60)]
    return [*([Race(share=20)] if raced else siting), Evolve(share=78), Anneal(share=2, hot=0.05)]
