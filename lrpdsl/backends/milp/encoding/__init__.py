"""The Pyomo model: variables and rows for each construct of the lowered model."""
