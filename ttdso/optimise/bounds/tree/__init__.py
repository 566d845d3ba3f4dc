"""The relaxation under a single set of loads, by a branch and bound that knows it is a truss.

Its nodes cost microseconds where a MILP solver's cost milliseconds, and it hands over each topology as it
meets it, where a solver would have to start again.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

import numpy as np
from numba.core import event

from ttdso.model import ABSENT, Choices
from ttdso.optimise.bounds.tree import state
from ttdso.optimise.bounds.tree.branching import EXHAUSTED, TOO_DEEP, TOPOLOGY, explore
from ttdso.optimise.bounds.tree.staircases import staircases_of
from ttdso.optimise.caching import Piece
from ttdso.optimise.milp.dataset import Dataset

STACK_BYTES = 400e6
PAUSE = 0.05  # seconds between pauses
# Splits are tried in full where there is room for this many light bars, and for this share of the limit.
CARE_IN_BARS, CARE_SHARE = 3.0, 0.02


class TooDeep(Exception):
    """The tree has outgrown the memory set aside for it."""


class _NotCompiled(Exception):
    pass


def load_kernels(may_compile: bool) -> bool:
    """From numba's cache if they are there. Returns whether they are ready."""

    class Refusal(event.Listener):
        def on_start(self, happening: event.Event) -> None:
            if not may_compile:
                raise _NotCompiled

        def on_end(self, happening: event.Event) -> None:
            pass

    node = state.empty_node(1, 1, 1)
    arrays = state.empty_hulls(1, 1), state.empty_scratch(1, 1), state.empty_stack(node, 1)
    try:
        with event.install_listener("numba:compile", Refusal()):
            explore(state.empty_staircases(), node, *arrays, 0.0, 0.0, 0)
    except _NotCompiled:
        return False
    return True


PIECE = Piece("tree", 7.0, explore, lambda: load_kernels(may_compile=True))


class Tree:
    def __init__(self, data: Dataset, thorough: bool = False) -> None:
        self.nodes = 0
        stairs, self._section, self._mass_unit = staircases_of(data, thorough)
        self._stairs = stairs
        (bars, steps), n = stairs.mass.shape, len(stairs.load)
        node = self._node = state.empty_node(bars, len(data.problem.nodes), n)
        self._hulls, self._work = state.empty_hulls(bars, steps), state.empty_scratch(bars, n)
        depth = min(bars * (steps + 1) + 3, int(STACK_BYTES / (node.floats.nbytes + node.ints.nbytes)))
        self._stack = state.empty_stack(node, depth)

    def below(self, limit: Callable[[], float]) -> Iterator[tuple[Choices, float] | None]:
        """Every stable topology that may hold a truss lighter than the limit, which may fall as it goes.

        Each comes with the sizes that the relaxation gave it and the bound for that leaf of the tree, and
        may come again from another leaf. None is a pause.
        """
        node = self._node
        node.ints[:], node.floats[:], self._stack.depth[0] = 0, 0, -1
        node.basic[:] = -1
        np.fill_diagonal(node.inverse, 1)
        budget = 8
        while True:
            started = time.monotonic()
            why = self._explore(limit() / self._mass_unit, budget)
            if why == EXHAUSTED:
                return
            if why == TOO_DEEP:
                raise TooDeep
            if why == TOPOLOGY:
                present = node.status == state.PRESENT
                sections = self._section[np.arange(len(present)), node.low * present]
                yield np.where(present, sections, ABSENT), float(self._work.bound[0]) * self._mass_unit
            else:
                budget = 2 * budget if time.monotonic() - started < PAUSE else max(1, budget // 2)
                yield None

    def _explore(self, limit: float, budget: int) -> int:
        care = max(CARE_IN_BARS, CARE_SHARE * limit)
        arrays = self._stairs, self._node, self._hulls, self._work, self._stack
        why, taken = explore(*arrays, float(limit), float(care), budget)
        self.nodes += taken
        return int(why)
