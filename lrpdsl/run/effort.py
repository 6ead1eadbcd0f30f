"""What a back end asks of a run, by which the method `all` shares time and cores."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

SHORTEST_CALL = 0.2  # seconds


class Need(Enum):
    NO_CORE = auto()
    SPARE_CORE = auto()
    CORE = auto()  # even at another back end's expense


class Searching(NamedTuple):
    """It finds plans, in one call after another, on all the cores that are idle."""

    need: Callable[[bool], Need]  # given whether there is a plan
    first_seconds: float
    growth: float  # of its calls, from one to the next; 0 if it gets only the first
    keeps_a_core: bool  # from the provers, if there are two


class Proving(NamedTuple):
    """It proves bounds, in one long call on one core."""

    need: Callable[[bool], Need]
    rank: int  # the lowest goes first
    head_start: float = 0.0  # seconds for which it runs alone, before all others
    beside: float = 0.0  # seconds for which it runs with no core of its own, once there is a plan
    borrows_below: float = 0.0  # the gap below which it can use the core of a stalled search
    warms_up: bool = False  # it may work for long before it passes its assistant's bound


class Assisting(NamedTuple):
    """It takes no core, as it is brief or works elsewhere."""

    assists: str  # the back end that it works for


Effort = Searching | Proving | Assisting
