"""What the back ends run on: compiled kernels, and HiGHS."""
