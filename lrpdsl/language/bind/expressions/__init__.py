"""Binding expressions to parameters and columns."""
