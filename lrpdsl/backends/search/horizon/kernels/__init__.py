"""Annealing the blocks together, where patterns or territories tie their routes."""
