"""Exhaust the tree below one limit after another. Each pass that ends is a bound; the last is the proof."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from statistics import fmean

from ttdso.model import ABSENT, Choices, Flags
from ttdso.optimise.bounds.proof.listing import size_by_listing
from ttdso.optimise.bounds.standing import TREE_SOURCE, Standing
from ttdso.optimise.bounds.tree import TooDeep, Tree

GROWTH = 4.0  # of the work, from pass to pass
LAST_GROWTH = 25.0  # worth risking to reach the cutoff at once
# Of the limit, after a pass so short that it hides how fast the work will grow.
LONGEST_STEP, TELLING_NODES = 0.025, 20_000
SAFETY = 0.55  # of the time left, for the last pass. It may take half as long again as was foreseen
MOST_QUICKENING = 1.25  # of the rate at which the work grows, from pass to pass
# A pass is wasted unless it ends. So after this share of its time, its limit falls back towards the bound.
EASE_OFF, EASE_OFF_A_PROOF, LAST_MOMENT = 0.75, 0.85, 0.97
MOST_SIZED = 12  # topologies that may need sizing, before it is plain that the relaxation is too loose


def deepen(tree: Tree, standing: Standing, start: float, size_topology: Callable[[Flags], bool]) -> bool:
    """Work upwards from the bound `start`. Returns False if a model with Hooke's law should take over."""
    data = standing.data
    heaviest = 1.001 * float(data.price.max("size").sum())
    limit, step, nodes_before = start, 0.02 * start or 0.01 * heaviest, 0
    in_tree = in_sizing = 0.0
    rate, resized = math.inf, None
    while not standing.over:
        limit = min(limit + step, standing.cutoff(), heaviest)
        first_node, seconds, falling = tree.nodes, 0.0, _FallingLimit(standing, limit, start)
        resumed, cores = time.monotonic(), [tree.cores()]
        try:
            for leaf in tree.below(falling):
                paused = time.monotonic()
                seconds += paused - resumed
                cores.append(tree.cores())
                if standing.link.seconds_left() <= 0:
                    return True
                if leaf is not None and _needs_sizing(standing, *leaf):
                    if len(standing.sized) >= MOST_SIZED and in_sizing > 3 * (in_tree + seconds):
                        return False
                    if size_by_listing(standing, present := leaf[0] != ABSENT):
                        standing.sized[present.tobytes()] = present
                    elif not size_topology(present):
                        return True
                if (offered := standing.link.offered()) is not resized and offered is not None:
                    # The search can miss sizes that only work together.
                    size_by_listing(standing, (resized := offered) != ABSENT)
                resumed = time.monotonic()
                in_sizing += resumed - paused
        except TooDeep:
            return False
        finally:
            standing.nodes += tree.nodes - first_node
        seconds += time.monotonic() - resumed
        in_tree += seconds
        standing.raise_bound(
            min(falling.last if falling.last < heaviest else math.inf, standing.cutoff()), TREE_SOURCE
        )
        if falling.eased:
            break
        start = limit

        # The work grows about exponentially with the limit, at a rate that the last two passes show.
        nodes = tree.nodes - first_node + 20
        rate, earlier = math.log(max(nodes / (nodes_before or nodes), GROWTH**0.5)) / step, rate
        coming = rate * min(max(rate / earlier, 1.0), MOST_QUICKENING)
        affordable = SAFETY * standing.link.seconds_left() * cores[-1] / max(seconds * fmean(cores), 1e-3)
        step, nodes_before = _next_step(coming, standing.cutoff() - limit, affordable), nodes
        if nodes < TELLING_NODES:
            step = min(step, LONGEST_STEP * limit)
        if step <= 0:
            break
    return True


class _FallingLimit:
    """What was ruled out below one limit is ruled out below any lower one."""

    def __init__(self, standing: Standing, limit: float, bound: float) -> None:
        self._standing, self._limit, self._bound = standing, limit, min(bound, limit)
        self._seconds = max(standing.link.seconds_left(), 1e-9)
        self._from = EASE_OFF_A_PROOF if limit >= standing.cutoff() else EASE_OFF
        self.last, self.eased = limit, False

    def __call__(self) -> float:
        gone = 1 - self._standing.link.seconds_left() / self._seconds
        fallen = min(max(gone - self._from, 0.0) / (LAST_MOMENT - self._from), 1.0)
        self.eased = fallen > 0
        self.last = min(
            self.last, self._limit - fallen * (self._limit - self._bound), self._standing.cutoff()
        )
        return self.last


def _needs_sizing(standing: Standing, design: Choices, bound: float) -> bool:
    """Not if that was done before, or if the design is real and its leaf can hold nothing lighter."""
    if (design != ABSENT).tobytes() in standing.sized:
        return False
    return bool(standing.faults(design)) or bound < standing.cutoff()


def _next_step(rate: float, to_go: float, affordable: float) -> float:
    """How far to raise the limit, if the next pass can take `affordable` times as long as the last; or 0."""
    needed = math.exp(min(rate * to_go, 100.0))
    if needed < min(LAST_GROWTH, affordable / SAFETY):  # should it fall short, it still gives a bound
        return 1.001 * to_go
    if affordable < 1.2:
        return 0.0
    # Rather than leave a remainder too short to use, the last pass takes all the time.
    return math.log(affordable if affordable < 2.5 * GROWTH else GROWTH) / rate
