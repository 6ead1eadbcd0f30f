# mypy: allow-subclassing-any, allow-untyped-decorators
"""Numba's pipeline, cut down to what kernels need. The rest would take half of the compilation.

Kernels have no closure, array expression or `with`. They count no references, so nothing need
find where a variable dies. A variable keeps one type, so it need not be renamed at each assignment.
"""

from functools import cache
from typing import Any

from llvmlite import binding as llvm
from numba.core import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.untyped_passes import FixupArgs

from lrpdsl.runtime.compiled.link_only import LinkOnly

PASSES = {
    *("translate_bytecode", "fixup_args", "generic_rewrites"),
    *("nopython_type_inference", "native_lowering", "nopython_backend"),
}


@register_pass(mutates_CFG=False, analysis_only=False)
class _Constants(FunctionPass):
    """Global numbers become constants. Otherwise `best = NONE` would fix `best` to that value."""

    _name = "lrpdsl_constants"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                source = assignment.value
                if isinstance(source, ir.Global) and isinstance(source.value, int | float | tuple):
                    assignment.value = ir.Const(source.value, source.loc)
        return True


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


class _KernelLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Only the entry is seen from outside, and unrolling gains nothing for its cost."""
        module = self._final_module
        for function in module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"
        options = llvm.create_pipeline_tuning_options(2)
        options.loop_unrolling, options.loop_vectorization = False, True
        # First drop the variables' slots and the checks for errors, so that less is inlined.
        tidying = llvm.create_new_module_pass_manager()
        tidying.add_sroa_pass()
        tidying.add_simplify_cfg_pass()
        tidying.add_ipsccp_pass()
        tidying.add_simplify_cfg_pass()
        tidying.run(module, llvm.create_pass_builder(self._codegen._tm, options))
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(module, builder)


@cache
def _remembering(typing: Any, target: Any) -> tuple[Any, Any]:
    """Numba finds the size of each argument by parsing a module."""
    return _Remembering(typing), target.subtarget(get_abi_sizeof=cache(target.get_abi_sizeof))


class _Plain(Compiler):
    def __init__(self, typing: Any, target: Any, *rest: Any) -> None:
        super().__init__(*_remembering(typing, target), *rest)

    def define_pipelines(self) -> Any:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [step for step in pipeline.passes if step[0].name() in PASSES]
        pipeline.add_pass_after(_Constants, FixupArgs)
        pipeline._ENFORCING = False  # it checks the whole function again after each pass
        pipeline.finalize()
        return [pipeline]


class PlainKernel(_Plain):
    def __init__(self, typing: Any, target: Any, _: None, *rest: Any) -> None:
        library = _KernelLibrary(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *rest)


class PlainLinkOnly(_Plain, LinkOnly):
    pass
