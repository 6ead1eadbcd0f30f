"""Random numbers, marks and limits."""

import numpy as np

from lrpdsl.backends.search.kernels.data.constructs import Transcript
from lrpdsl.backends.search.kernels.data.records import Kinks, Marks
from lrpdsl.backends.search.kernels.data.state import Nearest, State
from lrpdsl.problem import TOLERANCE
from lrpdsl.runtime.compiled import helper

# A little inside the verifier's, so that sums taken in another order still pass.
SLACK = 0.99 * TOLERANCE


@helper
def uniform(state: State) -> float:
    """A number in [0, 1), by SplitMix64. Numba's own generator belongs to the thread."""
    state.chance += -0x61C8864680B583EB
    bits = np.uint64(state.chance)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@helper
def below(state: State, limit: int) -> int:
    return int(uniform(state) * limit)


@helper
def blinks(state: State) -> bool:
    return uniform(state) < state.move.blink


@helper
def over(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > SLACK else 0.0


@helper
def mark(marks: Marks, member: int) -> bool:
    """Add `member`, and say whether it is new."""
    if marks.marked[member]:
        return False
    marks.marked[member] = True
    marks.members[marks.count] = member
    marks.count += 1
    return True


@helper
def clear(marks: Marks) -> None:
    while marks.count:
        marks.count -= 1
        marks.marked[marks.members[marks.count]] = False


@helper
def near(nearest: Nearest, node: int, rank: int) -> int:
    return nearest.nodes[node * nearest.count + rank]


@helper
def is_customer(state: State, node: int) -> bool:
    return state.depot_count <= node < state.first_anchor


@helper
def piecewise(kinks: Kinks, amount: float) -> float:
    cost = 0.0
    for index in range(kinks.count):
        bend = kinks.bends[index]
        if amount - bend.threshold <= SLACK:
            break
        cost += bend.jump + bend.slope * (amount - bend.threshold)
    return cost


@helper
def transcript_of(state: State) -> Transcript:
    return state.python.transcripts[state.python.transcript]


@helper
def demand_of(state: State, visit: int) -> float:
    return state.places[visit].demand * state.visits[visit].share
