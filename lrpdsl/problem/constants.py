"""The numbers that Python and the compiled kernels share."""

# A limit holds, and a start is not late, if it is exceeded by no more than this.
TOLERANCE = 1e-7

EARTH_RADIUS = 6371.0088
ROUNDING_GRACE = 1e-9
