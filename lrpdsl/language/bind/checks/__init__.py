"""The checks that need the whole problem."""
