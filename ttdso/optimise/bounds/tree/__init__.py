"""The relaxation under a single set of loads, by a branch and bound that knows it is a truss.

Its nodes cost microseconds where a MILP solver's cost milliseconds, and it hands over each topology as it
meets it, where a solver would have to start again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np
from numba.core import event

from ttdso.model import ABSENT, Choices
from ttdso.optimise.bounds.tree import state
from ttdso.optimise.bounds.tree.branching import EXHAUSTED, TOO_DEEP, TOPOLOGY, explore
from ttdso.optimise.bounds.tree.staircases import staircases_of
from ttdso.optimise.bounds.tree.walker import Walker
from ttdso.optimise.caching import Piece
from ttdso.optimise.milp.dataset import Dataset

MOST_WALKERS = 16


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


PIECE = Piece("tree", 9.0, explore, lambda: load_kernels(may_compile=True))


class Tree:
    """It asks `cores` at each pause how many threads it may use."""

    def __init__(self, data: Dataset, thorough: bool = False, cores: Callable[[], int] = lambda: 1) -> None:
        self.nodes, self.cores = 0, cores
        self._stairs, self._section, self._mass_unit = staircases_of(data, thorough)
        self._walkers = [Walker(self._stairs)]

    def below(self, limit: Callable[[], float]) -> Iterator[tuple[Choices, float] | None]:
        """Every stable topology that may hold a truss lighter than the limit, which may fall as it goes.

        Each comes with the sizes that the relaxation gave it and the bound for that leaf of the tree, and
        may come again from another leaf. None is a pause.
        """
        self._walkers[0].start_at_the_root()
        resting = [self._walkers[0]]
        walking: dict[Future[tuple[int, int]], Walker] = {}
        with ThreadPoolExecutor(MOST_WALKERS, "tree") as pool:
            while resting or walking:
                cores = min(max(self.cores(), 1), MOST_WALKERS)
                while resting and len(resting) + len(walking) < cores:
                    if (richest := max(resting, key=lambda each: each.branches)).branches < 2:
                        break
                    resting.append(self._idle_walker([*resting, *walking.values()]))
                    resting[-1].take_from(richest)
                while resting and len(walking) < cores:
                    walker = resting.pop()
                    walking[pool.submit(walker.walk, limit() / self._mass_unit)] = walker
                for future in wait(walking, return_when=FIRST_COMPLETED).done:
                    walker, (why, taken) = walking.pop(future), future.result()
                    self.nodes += taken
                    if why == TOO_DEEP:
                        raise TooDeep
                    if why != EXHAUSTED:
                        resting.append(walker)
                        yield self._leaf(walker) if why == TOPOLOGY else None

    def _idle_walker(self, busy: list[Walker]) -> Walker:
        if len(busy) == len(self._walkers):
            self._walkers.append(Walker(self._stairs))
        return next(walker for walker in self._walkers if walker not in busy)

    def _leaf(self, walker: Walker) -> tuple[Choices, float]:
        present = walker.node.status == state.PRESENT
        sections = self._section[np.arange(len(present)), walker.node.low * present]
        return np.where(present, sections, ABSENT), float(walker.work.bound[0]) * self._mass_unit
