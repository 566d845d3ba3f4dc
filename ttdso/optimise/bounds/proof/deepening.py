"""Exhaust the tree below one limit after another. Each pass that ends is a bound; the last is the proof."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from statistics import fmean

from ttdso.model import Flags
from ttdso.optimise.bounds.proof.easing import FallingLimit
from ttdso.optimise.bounds.proof.leaves import Leaves, TooLoose
from ttdso.optimise.bounds.standing import TREE_SOURCE, WINDOWS_SOURCE, Standing
from ttdso.optimise.bounds.tree import TooDeep, Tree

GROWTH = 4.0  # of the work, from pass to pass
LAST_GROWTH = 25.0  # worth risking to reach the cutoff at once
# Of the limit, after a pass so short that it hides how fast the work will grow.
LONGEST_STEP, TELLING_NODES = 0.025, 20_000
AMBITION = 1.1  # times the time left, for the last pass, whose limit can fall but cannot rise
PARTS, WORTH_PARTS = 200, 0.2  # into which a pass is cut, after one that took this many seconds
# Windows are tried after a pass that took this share of the time left, if that is at least these seconds
# and a proof would need this many times as long.
WINDOWS_AFTER, WINDOW_SECONDS, OUT_OF_REACH = 0.01, 20.0, 10.0


def deepen(tree: Tree, standing: Standing, start: float, size_topology: Callable[[Flags], bool]) -> bool:
    """Work upwards from the bound `start`. Returns False if a model with Hooke's law should take over."""
    try:
        _Deepening(tree, standing, Leaves(standing, size_topology)).run(start)
    except (TooDeep, TooLoose):
        return False
    return True


class _Deepening:
    def __init__(self, tree: Tree, standing: Standing, leaves: Leaves) -> None:
        self._tree, self._standing, self._leaves = tree, standing, leaves
        self._heaviest = 1.001 * float(standing.data.price.max("size").sum())
        self._seconds = self._core_seconds = 0.0  # of the last pass
        self._seconds_in_all = 0.0
        self._windows_tried = False

    def run(self, start: float) -> None:
        tree, standing = self._tree, self._standing
        limit, step, nodes_before, rate = start, 0.02 * start or 0.01 * self._heaviest, 0, math.inf
        while step > 0 and not standing.over:
            start, limit, first_node = limit, min(limit + step, standing.cutoff(), self._heaviest), tree.nodes
            try:
                if not self._pass(FallingLimit(standing, tree, limit, start, rate)):
                    return
            finally:
                standing.nodes += tree.nodes - first_node

            # The work grows about exponentially with the limit, at a rate that the last two passes show.
            nodes = tree.nodes - first_node + 20
            rate = math.log(max(nodes / (nodes_before or nodes), GROWTH**0.5)) / step
            if self._windows_do_better(limit, rate):
                return
            step, nodes_before = _next_step(rate, standing.cutoff() - limit, self._affordable()), nodes
            if nodes < TELLING_NODES:
                step = min(step, LONGEST_STEP * limit)

    def _pass(self, limit: FallingLimit) -> bool:
        """Raises the bound if it ends. Returns whether there is time for another."""
        tree, standing = self._tree, self._standing
        parts = PARTS if self._seconds > WORTH_PARTS else 1
        seconds, resumed, cores = 0.0, time.monotonic(), [tree.cores()]
        for leaf in tree.below(limit, parts):
            seconds += time.monotonic() - resumed
            cores.append(tree.cores())
            if standing.link.seconds_left() <= 0:
                return False
            if not self._leaves.settle(leaf, self._seconds_in_all + seconds):
                return False
            resumed = time.monotonic()
        self._seconds, self._core_seconds = seconds, seconds * fmean(cores)
        self._seconds_in_all += seconds
        cleared = limit.last if limit.last < self._heaviest else math.inf
        standing.raise_bound(min(cleared, standing.cutoff()), TREE_SOURCE)
        return not limit.eased

    def _affordable(self) -> float:
        """How many times as long as the last pass the next may take."""
        core_seconds_left = self._standing.link.seconds_left() * self._tree.cores()
        return AMBITION * core_seconds_left / max(self._core_seconds, 1e-3)

    def _windows_do_better(self, limit: float, rate: float) -> bool:
        """They get one try, which lasts while they promise more than the whole tree would reach."""
        tree, standing, left = self._tree, self._standing, self._standing.link.seconds_left()
        if self._windows_tried or left < WINDOW_SECONDS or self._seconds < WINDOWS_AFTER * left:
            return False
        reach = limit + math.log(max(self._affordable(), 1.0)) / rate
        if reach + math.log(OUT_OF_REACH) / rate >= min(standing.cutoff(), self._heaviest):
            return False
        # Imported here, as a short proof is mostly start-up.
        from ttdso.optimise.bounds.windows import window_bounds
        from ttdso.optimise.bounds.windows.cutting import slices_of

        self._windows_tried = True
        matrix, slices = standing.data.equilibrium.toarray(), slices_of(standing.data.problem)
        for bound, hope in window_bounds(tree.stairs, matrix, slices, left, tree.cores):
            standing.raise_bound(bound * tree.mass_unit, WINDOWS_SOURCE)
            if standing.over or hope * tree.mass_unit < reach:
                break
        return standing.bound >= reach


def _next_step(rate: float, to_go: float, affordable: float) -> float:
    """How far to raise the limit, if the next pass can take `affordable` times as long as the last; or 0."""
    needed = math.exp(min(rate * to_go, 100.0))
    if needed < min(LAST_GROWTH, affordable):  # should it fall short, it still gives a bound
        return 1.001 * to_go
    if affordable < 1.4:
        return 0.0
    # Rather than leave a remainder too short to use, the last pass takes all the time.
    return math.log(affordable if affordable < 4 * GROWTH else GROWTH) / rate
