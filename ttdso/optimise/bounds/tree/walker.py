"""One thread's part of the tree: the branches that it has still to take, and room to work on them."""

from __future__ import annotations

import time

import numpy as np

from ttdso.optimise.bounds.tree import state
from ttdso.optimise.bounds.tree.branching import PAUSED, explore

STACK_BYTES = 400e6
PAUSE = 0.02  # seconds between pauses
# Splits are tried in full where there is room for this many light bars, and for this share of the limit.
CARE_IN_BARS, CARE_SHARE = 3.0, 0.02


class Walker:
    def __init__(self, stairs: state.Staircases) -> None:
        (bars, steps), n = stairs.mass.shape, len(stairs.load)
        node = self.node = state.empty_node(bars, len(stairs.least_degree), n)
        self._stairs, self._hulls, self.work = (
            stairs,
            state.empty_hulls(bars, steps),
            state.empty_scratch(bars, n),
        )
        depth = min(bars * (steps + 1) + 3, int(STACK_BYTES / (node.floats.nbytes + node.ints.nbytes)))
        self._stack = state.empty_stack(node, depth)
        self._budget = 8

    @property
    def branches(self) -> int:
        return int(self._stack.depth[0])

    def start_at_the_root(self) -> None:
        node = self.node
        node.ints[:], node.floats[:], self._stack.depth[0] = 0, 0, -1
        node.basic[:] = -1
        np.fill_diagonal(node.inverse, 1)

    def take_from(self, other: Walker) -> None:
        """Its branch nearest the root, which is likely to be the largest. Neither may be walking."""
        left = other.branches - 1
        for own, theirs in zip(self._stack[:3], other._stack[:3], strict=True):
            own[0], theirs[:left] = theirs[0], theirs[1 : left + 1]
        self._stack.depth[0], other._stack.depth[0] = 1, left
        self.work.record[:] = other.work.record

    def walk(self, limit: float) -> tuple[int, int]:
        """For a moment. Returns why it stopped, and how many nodes it took."""
        care, started = max(CARE_IN_BARS, CARE_SHARE * limit), time.monotonic()
        arrays = self._stairs, self.node, self._hulls, self.work, self._stack
        why, taken = explore(*arrays, float(limit), float(care), self._budget)
        if why == PAUSED:
            brief = time.monotonic() - started < PAUSE
            self._budget = 2 * self._budget if brief else max(1, self._budget // 2)
        return int(why), int(taken)
