"""Makes the first run short, chiefly by having LLVM link and optimise the kernels once, all together.

Left alone, numba links and optimises each function with all that it calls and makes machine code of it, so
a kernel five calls deep is compiled six times. This leans on numba's internals, which is why pyproject.toml
caps its version.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typed_passes import NativeLowering, NopythonRewrites
from numba.core.types.functions import BaseFunction
from numba.core.untyped_passes import InlineClosureLikes

from ttdso.optimise.indexing import PlainIndexing


class _Unoptimised(JITCodeLibrary):
    """Only ever linked into another."""

    @property
    def codegen(self) -> Any:
        """An environment serves Python objects, which kernels have none of. It would need machine code."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _WholeProgram(JITCodeLibrary):
    vectorise = False  # short, indirect loops would compile more slowly and run no faster

    def finalize(self) -> None:
        # The linker drops a function that nothing calls yet, so callers must come first.
        callees_first: dict[Any, None] = {}

        def visit(library: Any) -> None:
            if library not in callees_first:
                for called in library._linking_libraries if isinstance(library, _Unoptimised) else ():
                    visit(called)
                callees_first[library] = None

        for library in self._linking_libraries:
            visit(library)
        self._linking_libraries: list[Any] = list(callees_first)[::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        # With no caller outside, LLVM may drop the many arguments that a kernel does not use.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and function.name.startswith("_ZN"):
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager(opt=2, loop_vectorize=self.vectorise)
        passes.run(self._final_module, builder)


class _Vectorised(_WholeProgram):
    vectorise = True


class InnerCompiler(Compiler):
    library: type[JITCodeLibrary] = _Unoptimised

    def define_pipelines(self) -> list[Any]:
        """Kernels have no closures, and no expressions over whole arrays."""
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (PlainIndexing if each is NativeLowering else each, description)
            for each, description in pipeline.passes
            if each not in (InlineClosureLikes, NopythonRewrites)
        ]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryCompiler(InnerCompiler):
    library = _WholeProgram

    def compile_extra(self, function: Any) -> Any:
        with _no_collecting(), _operators_remembered():
            return super().compile_extra(function)


class DenseCompiler(EntryCompiler):
    library = _Vectorised


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Compiling makes millions of objects that stay alive, and the collector would go over them in vain."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@contextmanager
def _operators_remembered() -> Iterator[None]:
    """For every `+` or `[]`, numba would try each of its meanings afresh. It holds its lock meanwhile."""
    functions: Any = BaseFunction
    resolve = functions.get_call_type
    known: dict[tuple[Any, ...], Any] = {}

    def remembering(function: Any, context: Any, arguments: Any, named: Any) -> Any:
        if named or getattr(function.typing_key, "__module__", "") != "_operator":
            return resolve(function, context, arguments, named)
        if (key := (function, *arguments)) not in known:
            known[key] = resolve(function, context, arguments, named)
        return known[key]

    functions.get_call_type = remembering
    try:
        yield
    finally:
        functions.get_call_type = resolve
