"""The three ways to solve a lowered model: the search, the MILP and the bounds."""
