# mypy: allow-subclassing-any
"""A Numba pipeline for functions that only other compiled functions call.

Numba optimises and assembles each function together with all that it calls, so a deep call tree
is compiled many times over. These functions stay as LLVM code until their kernel links them.
"""

from functools import cache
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
        module = self._final_module.clone()
        for library in self._callees():
            own = isinstance(library, _LinkOnlyLibrary)
            module.link_in(
                library._final_module if own else library._get_module_for_linking(), preserve=True
            )
        for function in module.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = "linkonce_odr"
        return module

    def _callees(self) -> list[Any]:
        """Numba's own come last, since linking takes only what is called of them."""
        found = [self]
        for library in found:
            if isinstance(library, _LinkOnlyLibrary):
                found += [
                    each for each in dict.fromkeys(library._linking_libraries) if each not in found
                ]
        return sorted(found[1:], key=lambda library: not isinstance(library, _LinkOnlyLibrary))


class _Remembering:
    """A typing context that answers each question once. Inference asks in every round."""

    def __init__(self, typing: Any) -> None:
        self._typing = typing
        self.resolve_getattr = cache(typing.resolve_getattr)
        self.unify_types = cache(typing.unify_types)
        self._signature = cache(lambda *call: typing.resolve_function_type(*call, {}))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._typing, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords:
            return self._typing.resolve_function_type(function, arguments, keywords)
        return self._signature(function, tuple(arguments))


_remembering = cache(_Remembering)


class LinkOnly(Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _LinkOnlyLibrary(target.codegen(), "link only"), *rest)


class PlainLinkOnly(LinkOnly):
    """For code with no closure, array expression or `with`, which take long to look for."""

    def __init__(self, typing: Any, *rest: Any) -> None:
        super().__init__(_remembering(typing), *rest)

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0].name() not in _NEEDLESS]
        pipeline.finalize()
        return [pipeline]


_NEEDLESS = {
    *("with_lifting", "inline_closure_likes", "inline_inlinables", "inline_overloads"),
    *("nopython_rewrites", "dead_branch_prune", "rewrite_semantic_constants", "annotate_types"),
    *("make_function_op_code_to_jit_function", "Rewrite_dynamic_raises", "find_literally"),
    *("literal_unroll", "LiteralPropagation", "nopython_supported_feature_validation"),
}
