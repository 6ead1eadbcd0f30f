"""What the papers' stages declare alike."""

import math

from lrpdsl.papers.common.kernels import kinds
from lrpdsl.problem import Field, did_you_mean

# About the work of one iteration of the search's own annealing.
MOVES_PER_ITERATION = 20
NEVER = 2**62
MOST = 10**9

MOVES = {
    "relocate": [kinds.RELOCATE],
    "swap": [kinds.SWAP],
    "swap_pairs": [kinds.SWAP_PAIRS],
    "two_opt": [kinds.TWO_OPT],
    "or_opt": [kinds.OR_THREE, kinds.OR_TWO],
    "new_route": [kinds.NEW_ROUTE],
    "move_route": [kinds.MOVE_ROUTE],
    "trade_routes": [kinds.TRADE_ROUTES],
    "swap_depot": [kinds.SWAP_DEPOT],
    "drop_depot": [kinds.DROP_DEPOT],
}


def whole(name: str, default: int, meaning: str, least: int = 1, most: int = MOST) -> Field:
    return Field("stage", name, int, default, meaning=meaning, minimum=least, maximum=most)


def real(name: str, default: float, meaning: str, least: float = 0, most: float = MOST) -> Field:
    return Field("stage", name, float, default, meaning=meaning, minimum=least, maximum=most)


def listing(name: str, default: str, meaning: str) -> Field:
    return Field("stage", name, str, default, meaning=f"{meaning}: names of moves, with commas")


def near(default: int = 20) -> Field:
    return whole("near", default, "how many near customers a customer's moves reach", 2, 80)


def cooling(default: float) -> Field:
    return real("cooling", default, "the ratio of each temperature to the last", 0.01, 0.99999)


def levels(hot: float, cold: float, ratio: float) -> int:
    """How many temperatures there are from `hot` down to `cold`."""
    return 1 + max(math.ceil(math.log(cold / hot, ratio)), 0)


def moves(text: str, may_be_empty: bool = False) -> list[int]:
    """The kinds of move that a list names."""
    names = [name.strip() for name in text.split(",") if name.strip()]
    if names == ["none"] and may_be_empty:
        return []
    if not names:
        raise ValueError("its list of moves is empty")
    for name in names:
        if name not in MOVES:
            hint = did_you_mean(name, MOVES) or f"the moves are {', '.join(MOVES)}"
            raise ValueError(f"there is no move '{name}'; {hint}")
    return [kind for name in names for kind in MOVES[name]]
