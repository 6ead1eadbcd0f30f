"""The compiled parts of column generation. Importing any of them imports Numba."""
