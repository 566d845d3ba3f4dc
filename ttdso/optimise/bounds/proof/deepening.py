"""Exhaust the tree below one limit after another. Each pass that ends is a bound; the last is the proof."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from statistics import fmean

from ttdso.model import ABSENT, Choices, Flags
from ttdso.optimise.bounds.proof.easing import FallingLimit
from ttdso.optimise.bounds.proof.listing import size_by_listing
from ttdso.optimise.bounds.standing import TREE_SOURCE, Standing
from ttdso.optimise.bounds.tree import TooDeep, Tree

GROWTH = 4.0  # of the work, from pass to pass
LAST_GROWTH = 25.0  # worth risking to reach the cutoff at once
# Of the limit, after a pass so short that it hides how fast the work will grow.
LONGEST_STEP, TELLING_NODES = 0.025, 20_000
AMBITION = 1.1  # times the time left, for the last pass, whose limit can fall but cannot rise
PARTS, WORTH_PARTS = 200, 0.2  # into which a pass is cut, after one that took this many seconds
MOST_SIZED = 12  # topologies that may need sizing, before it is plain that the relaxation is too loose


def deepen(tree: Tree, standing: Standing, start: float, size_topology: Callable[[Flags], bool]) -> bool:
    """Work upwards from the bound `start`. Returns False if a model with Hooke's law should take over."""
    data = standing.data
    heaviest = 1.001 * float(data.price.max("size").sum())
    limit, step, nodes_before = start, 0.02 * start or 0.01 * heaviest, 0
    in_tree = in_sizing = seconds = 0.0
    rate, resized = math.inf, None
    while not standing.over:
        limit = min(limit + step, standing.cutoff(), heaviest)
        parts = PARTS if seconds > WORTH_PARTS else 1
        first_node, seconds, falling = tree.nodes, 0.0, FallingLimit(standing, tree, limit, start, rate)
        resumed, cores = time.monotonic(), [tree.cores()]
        try:
            for leaf in tree.below(falling, parts):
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
        rate = math.log(max(nodes / (nodes_before or nodes), GROWTH**0.5)) / step
        affordable = AMBITION * standing.link.seconds_left() * cores[-1] / max(seconds * fmean(cores), 1e-3)
        step, nodes_before = _next_step(rate, standing.cutoff() - limit, affordable), nodes
        if nodes < TELLING_NODES:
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
    if needed < min(LAST_GROWTH, affordable):  # should it fall short, it still gives a bound
        return 1.001 * to_go
    if affordable < 1.4:
        return 0.0
    # Rather than leave a remainder too short to use, the last pass takes all the time.
    return math.log(affordable if affordable < 4 * GROWTH else GROWTH) / rate
