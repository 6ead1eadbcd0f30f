"""A way to make routes out of moves. The other constructs' blocks serve every formulation."""

from collections.abc import Callable

from attrs import frozen

from lrpdsl.ir import Construct, Model, Support


@frozen
class Formulation:
    name: str
    line: str
    support: Support
    module: str  # that has its `STEPS`; only named, since Pyomo is slow to import
    single_vehicles: Callable[[Model], int] = lambda model: 0  # that have arcs of their own


DEFAULT = Formulation(
    "default",
    "arcs by vehicle type, with loads and times as flows; covers every variant",
    Support(exact=set(Construct) - {Construct.OPAQUE_RULE}),
    "lrpdsl.backends.milp.encoding.default",
)
