"""Removing and inserting customers, and the moves that change something else first."""
