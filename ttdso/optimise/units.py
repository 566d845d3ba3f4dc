"""Kernels that are compiled and cached apart from their callers, which reach them through a pointer.

Several cores can then compile one program, and a problem waits only for the units that it uses.
"""

from __future__ import annotations

import ctypes
import inspect
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, cast

from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic

from ttdso.optimise.compiling import Function, unit_kernel

_PLAIN = {"int": types.int64, "float": types.float64, "bool": types.boolean, "None": types.none}


class NotLoaded(Exception):
    """A kernel has called the unit of this name. Load it, and start again."""


class Unit:
    named: ClassVar[dict[str, Unit]] = {}

    def __init__(self, function: Callable[..., Any], kinds: Mapping[str, types.Type]) -> None:
        self.name, self._parameters = function.__name__, inspect.signature(function)
        *arguments, returned = ({**_PLAIN, **kinds}[each] for each in function.__annotations__.values())
        self._signature = returned(*arguments)
        self.kernel = unit_kernel(function)
        self._address = ctypes.c_void_p()
        binding.add_symbol(f"ttdso_unit_{self.name}", ctypes.addressof(self._address))
        self.named[self.name] = self

    def load(self) -> None:
        """From the cache, if it is there."""
        if not self._address:
            self.kernel.compile(self._signature)
            compiled = self.kernel.overloads[self._signature.args]
            self._address.value = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)

    def caller(self) -> Any:
        def typed(*_: Any, **__: Any) -> Any:
            return self._signature, self._call

        context = inspect.Parameter("typing_context", inspect.Parameter.POSITIONAL_OR_KEYWORD)
        typed.__name__ = self.name
        typed.__signature__ = inspect.Signature([context, *self._parameters.parameters.values()])  # type: ignore[attr-defined]
        return intrinsic(typed)

    def _call(self, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention, name = context.call_conv, f"ttdso_unit_{self.name}"
        kind = convention.get_function_type(signature.return_type, signature.args).as_pointer()
        address = builder.load(
            builder.module.globals.get(name) or ir.GlobalVariable(builder.module, kind, name)
        )
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, address)):
            convention.return_user_exc(builder, NotLoaded, (self.name,))
        status, value = convention.call_function(
            builder, address, signature.return_type, signature.args, arguments
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return value


def as_unit(function: Function, kinds: Mapping[str, types.Type]) -> Function:
    """`kinds` gives numba's type for each of its annotations."""
    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    return cast(Function, Unit(function, kinds).caller())
