"""The bounds of two papers, repaired so that they are proofs."""

from lrpdsl.backends.bounds import BoundMethod
from lrpdsl.papers.nikbakhsh2010 import bound as nikbakhsh2010
from lrpdsl.papers.ozyurt2007 import bound as ozyurt2007

BOUNDS = {
    "ozyurt2007": BoundMethod(
        "Lagrangian: facility location, and a spanning forest with capacity cuts",
        lambda _: ozyurt2007.SUPPORT,
        ozyurt2007.run,
    ),
    "nikbakhsh2010": BoundMethod(
        "a location problem with supply, plus a Lagrangian spanning forest",
        lambda _: nikbakhsh2010.SUPPORT,
        nikbakhsh2010.run,
    ),
}
