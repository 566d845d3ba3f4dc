"""One thread's part of the tree: the branches that it has still to take, and room to work on them."""

from __future__ import annotations

import time

import numpy as np

from ttdso.model import Floats
from ttdso.optimise.bounds.tree import state
from ttdso.optimise.bounds.tree.branching import PAUSED, explore

STACK_BYTES = 400e6
PAUSE = 0.02  # seconds between pauses
# Splits are tried in full where there is room for this many light bars, and for this share of the limit.
CARE_IN_BARS, CARE_SHARE = 3.0, 0.02

Branch = tuple[np.ndarray, ...]  # one entry of a stack


class Walker:
    def __init__(self, stairs: state.Staircases) -> None:
        (bars, steps), n = stairs.mass.shape, len(stairs.load)
        node = self.node = state.empty_node(bars, len(stairs.least_degree), n)
        self._stairs, self._hulls = stairs, state.empty_hulls(bars, steps)
        self.work = state.empty_scratch(bars, n)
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

    def confine(self, dual: Floats, price: Floats, directions: Floats) -> None:
        """At the root: start from this u, and move it along these rows alone."""
        node = self.node
        node.dual[:], node.price[:], node.inverse[:] = dual, price, 0
        node.inverse[: len(directions)] = directions

    def give_up_a_branch(self) -> Branch:
        """The one nearest the root, which is likely to be the largest. Not while it is walking."""
        left = self.branches - 1
        branch = tuple(saved[0].copy() for saved in self._stack[:3])
        for saved in self._stack[:3]:
            saved[:left] = saved[1 : left + 1]
        self._stack.depth[0] = left
        return branch

    def start_at(self, branch: Branch) -> None:
        for saved, part in zip(self._stack[:3], branch, strict=True):
            saved[0] = part
        self._stack.depth[0] = 1

    def walk(self, limit: float, one_node: bool = False) -> tuple[int, int]:
        """For a moment. Returns why it stopped, and how many nodes it took."""
        care, started = max(CARE_IN_BARS, CARE_SHARE * limit), time.monotonic()
        arrays = self._stairs, self.node, self._hulls, self.work, self._stack
        why, taken = explore(*arrays, float(limit), float(care), 1 if one_node else self._budget)
        if why == PAUSED and not one_node:
            brief = time.monotonic() - started < PAUSE
            self._budget = 2 * self._budget if brief else max(1, self._budget // 2)
        return int(why), int(taken)
