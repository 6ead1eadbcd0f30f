"""How kernels are compiled and cached. Importing this imports Numba."""

from lrpdsl.runtime.compiled.decorators import helper, kernel, routine
from lrpdsl.runtime.compiled.loading import load_kernels

__all__ = ["helper", "kernel", "load_kernels", "routine"]
