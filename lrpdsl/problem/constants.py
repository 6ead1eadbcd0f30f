"""The numbers that Python and the compiled kernels share."""

# A limit holds, and a start is not late, if it is exceeded by no more than this.
TOLERANCE = 1e-7

EARTH_RADIUS = 6371.0088
ROUNDING_GRACE = 1e-9
# Of road tables: what stands for a pair that no road joins, and the places in a cell of tiles.
NO_WAY = 2**29
TENTHS_IN_A_KM, TENTHS_IN_A_MINUTE = 10_000, 600  # of a metre, and of a second
CELL_SIZE = 16
