"""Handing the Pyomo model to a solver, and trading plans and bounds with it."""
