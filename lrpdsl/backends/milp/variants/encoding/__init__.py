"""What the variants' MILP blocks share. Only `moves` and `budgets` can do without Pyomo."""
