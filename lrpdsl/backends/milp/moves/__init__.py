"""The moves that a MILP is made of, and what each does. Quick, and without Pyomo."""
