"""Between a model's site options, and the spec's depots with their sizes."""

import numpy as np
from attrs import evolve

from lrpdsl.ir import Model
from lrpdsl.passes.rewrite import Rewrite
from lrpdsl.problem import NodePlan
from lrpdsl.problem.sizes import NO_SIZE


def merge_options(model: Model) -> Rewrite[Model]:
    """Lowering has made the options already, so only plans change."""
    if (sizing := model.source.sizing) is None:
        return Rewrite(model)
    site, size, count = sizing.site.tolist(), sizing.size.tolist(), len(sizing.stated.depots)
    added, option_of = (
        len(site) - count,
        {pair: n for n, pair in enumerate(zip(site, size, strict=True))},
    )
    # Where a plan has no size for a depot, or several, the roomiest stands in.
    rank = np.lexsort((model.sites.capacity, model.sites.may_open)).tolist()
    roomiest = {site[option]: option for option in rank}

    def lift(plan: NodePlan) -> NodePlan:
        opened = set(plan.open_depots)
        sizes = {site[option]: size[option] for option in rank if option in opened}
        return evolve(
            plan.renumbered(lambda node: site[node] if node < len(site) else node - added),
            open_depots=tuple(sorted(sizes)),
            sizes=tuple(sizes.get(depot, NO_SIZE) for depot in range(count)),
        )

    def lower(plan: NodePlan) -> NodePlan:
        sizes = enumerate(plan.sizes or (NO_SIZE,) * count)
        options = [option_of.get(pair, roomiest[pair[0]]) for pair in sizes]
        lowered = plan.renumbered(lambda node: options[node] if node < count else node + added)
        return evolve(lowered, sizes=())

    return Rewrite(model, lift, lower)
