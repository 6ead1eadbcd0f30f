# mypy: allow-subclassing-any
"""A Numba pipeline for functions that only other compiled functions call.

Numba optimises and assembles each function together with all that it calls, so a deep call tree
is compiled many times over. These functions stay as LLVM code until their kernel links them.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NoEnvironment:
    """A code generator that sets no Python environment, since there is no machine code for one."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _LinkOnlyLibrary(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        return _NoEnvironment(self._codegen)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """With all that it calls. Only a kernel asks, so the tree is linked just once."""
        libraries = self._with_callees()
        own = [
            each._final_module.clone() for each in libraries if isinstance(each, _LinkOnlyLibrary)
        ]
        # In pairs, since each linking reads the whole module that it links into.
        while len(own) > 1:
            own[0].link_in(own.pop(1))
            own.append(own.pop(0))
        (module,) = own
        # Numba's own come last, since linking takes only what is called of them.
        for library in libraries:
            if not isinstance(library, _LinkOnlyLibrary):
                module.link_in(library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = "linkonce_odr"
        return module

    def _with_callees(self) -> list[Any]:
        found = [self]
        for library in found:
            if isinstance(library, _LinkOnlyLibrary):
                found += [
                    each for each in dict.fromkeys(library._linking_libraries) if each not in found
                ]
        return found


class LinkOnly(Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _LinkOnlyLibrary(target.codegen(), "link only"), *rest)
