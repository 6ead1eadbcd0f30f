"""A bound from shares of each trip's cost, which a smooth ascent finds."""
