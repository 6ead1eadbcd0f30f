"""The blocks' own states, and what ties them."""

from lrpdsl.backends.search.kernels.data.records import Marks
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.runtime.compiled import helper
from lrpdsl.runtime.compiled.lowering import at_address
from lrpdsl.runtime.compiled.structs import Rows, Struct

as_state = at_address(State.numba_type)


class JointBlock(Struct):
    address: int  # of its State
    pull: float  # the weight that steers, which is never 0
    unit: float  # of its temperature
    odds: float  # the cumulative chance that a move of one block is its own
    quote: float  # what serving the customer in hand would add
    nodes: Rows[int]  # by customer; NONE if it is never served here
    customers: Rows[int]  # by node
    listed: Rows[bool]  # the state's `barred_from` without the territories


class TiedCustomer(Struct):
    is_tied: bool
    first_pattern: int
    pattern_count: int
    home: int  # NONE without a territory
    kept_home: int


class Joint(Struct):
    block_count: int
    blocks: Rows[JointBlock]
    customers: Rows[TiedCustomer]
    serves: Rows[bool]  # by pattern and block
    seed_count: int
    seeds: Rows[int]  # tied customers, around which joint moves are made
    moving: Marks  # the customers of the move in hand
    has_patterns: bool
    has_territories: bool
    joint_share: float  # of the moves
    heat: float  # the temperature, in each block's unit
    cooling: float
    unit: float  # of a joint move's temperature
    weight_rise: float
    weight_fall: float
    best_cost: float


as_joint = at_address(Joint.numba_type)


@helper
def state_of(joint: Joint, block: int) -> State:
    state: State = as_state(joint.blocks[block].address)
    return state
