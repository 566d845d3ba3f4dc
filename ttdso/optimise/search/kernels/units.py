"""Marks the kernels that are compiled on their own. `search.warming` says which problems need each."""

from __future__ import annotations

from numba import typeof, types

from ttdso.optimise.compiling import Function
from ttdso.optimise.references import Reference
from ttdso.optimise.search.kernels.records import SCHEDULE, empty_ground, empty_scratch, empty_truss
from ttdso.optimise.units import as_unit

_GROUND = empty_ground()
_KINDS = {
    "GroundArrays": Reference(typeof(_GROUND)),
    "Truss": Reference(typeof(empty_truss(_GROUND, 0))),
    "Scratch": Reference(typeof(empty_scratch(_GROUND, 0))),
    "Schedule": typeof(SCHEDULE).dtype,
    "Floats": types.float64[::1],
}


def unit(function: Function) -> Function:
    return as_unit(function, _KINDS)
