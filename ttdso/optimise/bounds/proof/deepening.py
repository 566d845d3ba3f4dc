"""Exhaust the tree below one limit after another. Each pass that ends is a bound; the last is the proof."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from ttdso.model import ABSENT, Choices, Flags
from ttdso.optimise.bounds.standing import TREE_SOURCE, Standing
from ttdso.optimise.bounds.tree import TooDeep, Tree

GROWTH = 4.0  # of the work, from pass to pass
LAST_GROWTH = 20.0  # worth risking to reach the cutoff at once
LONGEST_STEP = 0.025  # of the limit: the first passes are so short that they hide how fast the work will grow
SAFETY = 0.55  # of the time left, for a pass that is wasted unless it ends
MOST_SIZED = 12  # topologies that may need sizing, before it is plain that the relaxation is too loose


def deepen(tree: Tree, standing: Standing, start: float, size_topology: Callable[[Flags], bool]) -> bool:
    """Work upwards from the bound `start`. Returns False if a model with Hooke's law should take over."""
    data = standing.data
    heaviest = 1.001 * float(data.price.max("size").sum())
    limit, step, nodes_before = start, 0.02 * start or 0.01 * heaviest, 0
    in_tree = in_sizing = 0.0
    while not standing.over:
        limit = min(limit + step, standing.cutoff(), heaviest)
        first_node, seconds = tree.nodes, 0.0
        resumed = time.monotonic()
        try:
            for leaf in tree.below(lambda: min(limit, standing.cutoff())):  # noqa: B023
                paused = time.monotonic()
                seconds += paused - resumed
                if standing.link.seconds_left() <= 0:
                    return True
                if leaf is not None and _needs_sizing(standing, *leaf):
                    if len(standing.sized) >= MOST_SIZED and in_sizing > 3 * (in_tree + seconds):
                        return False
                    if not size_topology(leaf[0] != ABSENT):
                        return True
                resumed = time.monotonic()
                in_sizing += resumed - paused
        except TooDeep:
            return False
        finally:
            standing.nodes += tree.nodes - first_node
        seconds += time.monotonic() - resumed
        in_tree += seconds
        standing.raise_bound(min(limit if limit < heaviest else math.inf, standing.cutoff()), TREE_SOURCE)

        # The work grows about exponentially with the limit, at a rate that the last two passes show.
        nodes = tree.nodes - first_node + 20
        rate = math.log(max(nodes / (nodes_before or nodes), GROWTH**0.5)) / step
        affordable = SAFETY * standing.link.seconds_left() / max(seconds, 1e-3)
        step, nodes_before = _next_step(rate, standing.cutoff() - limit, affordable), nodes
        step = min(step, LONGEST_STEP * limit)
        if step <= 0:
            break
    return True


def _needs_sizing(standing: Standing, design: Choices, bound: float) -> bool:
    """Not if that was done before, or if the design is real and its leaf can hold nothing lighter."""
    if (design != ABSENT).tobytes() in standing.sized:
        return False
    return bool(standing.faults(design)) or bound < standing.cutoff()


def _next_step(rate: float, to_go: float, affordable: float) -> float:
    """How far to raise the limit, if the next pass can take `affordable` times as long as the last; or 0."""
    needed = math.exp(min(rate * to_go, 100.0))
    if needed < min(LAST_GROWTH, affordable):
        return 1.001 * to_go
    if needed < min(LAST_GROWTH, affordable / SAFETY):  # a close thing, and worth a try from near by
        return 1.001 * to_go if needed < 2 * GROWTH else math.log(needed / GROWTH) / rate
    if affordable < 1.5:
        return 0.0
    # Rather than leave a remainder too short to use, the last pass takes all the time.
    return math.log(affordable if affordable < 2.5 * GROWTH else GROWTH) / rate
