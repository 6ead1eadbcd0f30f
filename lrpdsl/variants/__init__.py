"""The built-in variants: each one's fields, checks, meaning and MILP encoding."""

from lrpdsl.problem import Variant
from lrpdsl.variants.core import Routing
from lrpdsl.variants.depots import Depots
from lrpdsl.variants.distance import MaxDistance
from lrpdsl.variants.duration import Duration
from lrpdsl.variants.fleet import Fleet
from lrpdsl.variants.network import Network
from lrpdsl.variants.reload import Reloads
from lrpdsl.variants.supply import Supply
from lrpdsl.variants.windows import Windows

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
)
