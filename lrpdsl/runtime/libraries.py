"""Importing the large libraries, from any thread."""

import sys
import threading
from importlib import import_module

# Pyomo hooks into the import of SciPy, so importing both at once can leave either half loaded.
_IMPORTING = threading.Lock()


def load_library(name: str) -> None:
    with _IMPORTING:
        # That hook imports most of SciPy when Numba only asks for its version. Without the hook,
        # Pyomo still imports those parts when it needs them.
        for finder in sys.meta_path:
            if type(finder).__module__ == "pyomo.common.dependencies":
                getattr(finder, "_callbacks", {}).pop("scipy", None)
        import_module(name)
