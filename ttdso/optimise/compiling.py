"""How numba kernels are compiled and cached."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import config, njit, types

from ttdso.optimise.caching import MendingCache
from ttdso.optimise.linking import DenseCompiler, EntryCompiler, InnerCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting is off: it would cost more than their arithmetic.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_HOW_COMPILED = ("compiling.py", "indexing.py", "linking.py", "references.py", "units.py")


def kernel(function: Function, *, inline: bool = False, allocates: bool = False) -> Function:
    """Compile a function that only other kernels call."""
    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": inline}
    options["_nrt"] = allocates
    compiled: Any = njit(pipeline_class=InnerCompiler, **options)(function)
    # Left alone, numba compiles a copy for each constant and each width of integer that it is called with.
    template = compiled.get_call_template
    compiled.get_call_template = lambda arguments, named: template(tuple(map(_widened, arguments)), named)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A kernel so short that passing its arguments would cost more than its work."""
    return kernel(function, inline=True)


def _widened(kind: types.Type) -> types.Type:
    return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)


def allocating(function: Function) -> Function:
    """A kernel that makes arrays, or is handed some that were made in a kernel and may outlive the call."""
    return kernel(function, allocates=True)


def allocating_entry(function: Function) -> Any:
    return entry_kernel(function, _OPTIONS | {"_nrt": True})


def dense_entry(function: Function) -> Any:
    """An entry kernel whose loops are long enough to gain from being vectorised."""
    return entry_kernel(function, compiler=DenseCompiler)


def unit_kernel(function: Function) -> Any:
    return entry_kernel(function, _OPTIONS | {"no_cpython_wrapper": True})


def entry_kernel(
    function: Function, options: dict[str, Any] = _OPTIONS, compiler: type = EntryCompiler
) -> Any:
    """Compile a function that Python calls, and cache it on disk with all that it calls in its folder."""
    # numba notices a change to this function's own file alone, so the others go into the cache's name.
    sources = b"".join(
        path.read_bytes() for path in sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
    )
    sources += b"".join(Path(__file__).with_name(name).read_bytes() for name in _HOW_COMPILED)
    function.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:12]
    compiled: Any = njit(pipeline_class=compiler, **options)(function)
    with suppress(RuntimeError):  # no folder that can be written
        compiled._cache = MendingCache(function)
    return compiled
