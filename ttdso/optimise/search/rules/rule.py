"""What the annealer asks of a slow rule."""

from __future__ import annotations

from typing import Any, ClassVar, Protocol

from ttdso.model import Floats, Ints, Problem


class SlowRule(Protocol):
    """It is made once from a problem, and then called from several threads at once."""

    def excess(self, bars: Ints, sections: Ints, forces: Floats, blame: Floats) -> float:
        """0 for a design that passes. Otherwise about demand / allowed - 1, summed over what fails.

        `bars` (P,) are in no order, `sections` index the problem's, and `forces` are (P, combinations).
        The truss is no mechanism. It adds to `blame` (P,) each bar's part in the excess.
        """


class CompiledRule(SlowRule, Protocol):
    kernel: ClassVar[Any]
    compile_effort: ClassVar[float]  # as `warming.EFFORT`

    def __init__(self, problem: Problem) -> None: ...
