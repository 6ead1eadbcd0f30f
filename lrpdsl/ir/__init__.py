"""The intermediate model. Features lower a problem to it, and the back ends read only this."""

from lrpdsl.ir.blank import blank_model
from lrpdsl.ir.costs import Kink, PiecewiseCost
from lrpdsl.ir.facts import Facts
from lrpdsl.ir.horizon import Block, Horizon
from lrpdsl.ir.model import ArcFilter, Frame, Mask, Model, Places, Sites, Vehicles
from lrpdsl.ir.reach import Reach, is_metric
from lrpdsl.ir.resources import Clock, Load, Resource, Steps, Track, steps
from lrpdsl.ir.rows import Order, PlanRow
from lrpdsl.ir.support import Construct, Support, uses

__all__ = [
    "ArcFilter",
    "Block",
    "Clock",
    "Construct",
    "Facts",
    "Frame",
    "Horizon",
    "Kink",
    "Load",
    "Mask",
    "Model",
    "Order",
    "PiecewiseCost",
    "Places",
    "PlanRow",
    "Reach",
    "Resource",
    "Sites",
    "Steps",
    "Support",
    "Track",
    "Vehicles",
    "blank_model",
    "is_metric",
    "steps",
    "uses",
]
