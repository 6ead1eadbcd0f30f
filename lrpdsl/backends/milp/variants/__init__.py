"""The built-in variants: each one's fields, checks, meaning and MILP encoding."""

from lrpdsl.backends.milp.variants.core import Routing
from lrpdsl.backends.milp.variants.depots import Depots
from lrpdsl.backends.milp.variants.distance import MaxDistance
from lrpdsl.backends.milp.variants.duration import Duration
from lrpdsl.backends.milp.variants.eligibility import Eligibility
from lrpdsl.backends.milp.variants.fleet import Fleet
from lrpdsl.backends.milp.variants.measures import Measures
from lrpdsl.backends.milp.variants.network import Network
from lrpdsl.backends.milp.variants.reload import Reloads
from lrpdsl.backends.milp.variants.skipping import Skipping
from lrpdsl.backends.milp.variants.stops import MaxStops
from lrpdsl.backends.milp.variants.supply import Supply
from lrpdsl.backends.milp.variants.wages import Wages
from lrpdsl.backends.milp.variants.windows import Windows
from lrpdsl.problem import Problem, Variant

__all__ = ["BUILT_IN", "encoded"]

BUILT_IN: tuple[type[Variant], ...] = (
    Routing,
    Depots,
    Network,
    Fleet,
    Duration,
    MaxDistance,
    Windows,
    Reloads,
    Supply,
    Measures,
    Wages,
    MaxStops,
    Eligibility,
    Skipping,
)


def encoded(problem: Problem) -> list[Variant]:
    blocks = {block.name: block() for block in BUILT_IN}
    return [blocks.get(variant.name, variant) for variant in problem.variants]
