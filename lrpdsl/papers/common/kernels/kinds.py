"""The kinds of move. Importing this does not import Numba."""

KINDS = range(15)
(
    RELOCATE,
    OR_TWO,
    OR_THREE,
    SWAP,
    SWAP_PAIRS,
    TWO_OPT,
    NEW_ROUTE,
    # Of whole routes.
    MOVE_ROUTE,
    TRADE_ROUTES,
    SWAP_DEPOT,
    DROP_DEPOT,
    # Choices that a variant brings.
    TYPE,
    SUPPLY,
    RELOAD,
    SKIP,
) = KINDS

# What the entry kernel can be asked to do.
CLEAR, APPEND, SCATTER, INSERT, MERGE, COMPLETE, DESCEND, ANNEAL, TABU, EVOLVE = range(10)
