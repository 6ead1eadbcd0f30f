"""The state of one run of a paper's method, beside the search's own."""

from lrpdsl.runtime.compiled.structs import Rows, Struct

STIFF = 1e4  # times the usual penalties: in effect, a move that breaks a rule is refused
TABU_SIZE = 8191


class Move(Struct):
    """Enough to make a move again."""

    kind: int
    first: int  # a customer
    choice: int  # which of the kind's moves for that customer
    chance: int  # the state of the random numbers before it


class Work(Struct):
    """A method advances in small steps, so that it can return to Python after any of them."""

    tried: int  # moves, so far
    done: bool
    cursor: int
    penalty: float  # times the usual weights

    # Neighbourhoods.
    kind_count: int
    kinds: Rows[int]  # drawn at random, so repeats set the odds
    near: int  # how many near customers a customer's moves reach
    move: Move
    chosen: Move
    chosen_change: float
    attribute: int  # of the move last made: its row in `tabu`

    # Descent.
    sequence_count: int
    sequence: Rows[int]  # of kinds
    position: int
    gained: bool
    polishing: bool

    # Annealing and tabu search.
    clock: int  # moves accepted
    tabu: Rows[int]  # by attribute: the clock at which it is free again
    least_tenure: int
    most_tenure: int
    least: float  # the least value so far
    idle: int  # steps since then
    patience: int
    length: int  # moves at one temperature, or in one sample
    rounds: int  # temperatures, iterations or generations that are left
    temperature: float
    cooling: float
    shaking: bool
    within: int
    oscillation: float
    window: int
    feasible_count: int
    polish_every: int

    # Building a plan.
    order_count: int
    order: Rows[int]
    homes: Rows[int]  # by node: its depot, or NONE for any open one
    types: Rows[int]  # the largest first
    urgency: Rows[float]  # by node: added to the score of its insertion
    late_weight: float
    late_allowance: float
    latest: int  # the customer last put on the route in hand, or NONE
    scanned: int

    # The genetic algorithm.
    population: int
    elite: int
    crossover: float
    mutation: float
    member: int
    members: Rows[int]  # rows of `genes`: the population, then its offspring
    genes: Rows[int]
    values: Rows[float]
    taken: Rows[bool]

    # Placing reloads, by position on the route.
    line: Rows[int]
    vias: Rows[int]
    trip_starts: Rows[int]
    detours: Rows[float]
