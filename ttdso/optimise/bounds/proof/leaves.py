"""What becomes of the topologies that the tree meets: Hooke's law, which it drops, is settled for each."""

from __future__ import annotations

import time
from collections.abc import Callable

from ttdso.model import ABSENT, Choices, Flags
from ttdso.optimise.bounds.proof.listing import size_by_listing
from ttdso.optimise.bounds.standing import Standing
from ttdso.optimise.bounds.tree import Leaf

MOST_SIZED = 12  # topologies that may need sizing, before it is plain that the relaxation is too loose
MOST_SIZING = 3.0  # times the seconds in the tree


class TooLoose(Exception):
    """The tree keeps meeting trusses that fail."""


class Leaves:
    def __init__(self, standing: Standing, size_topology: Callable[[Flags], bool]) -> None:
        self._standing, self._size_topology = standing, size_topology
        self._resized: Choices | None = None
        self._seconds = 0.0

    def settle(self, leaf: Leaf | None, seconds_in_tree: float) -> bool:
        """At each leaf or pause. False if the time ran out before the leaf's topology was sized."""
        standing, started = self._standing, time.monotonic()
        if leaf is not None and self._needs_sizing(*leaf):
            if len(standing.sized) >= MOST_SIZED and self._seconds > MOST_SIZING * seconds_in_tree:
                raise TooLoose
            if size_by_listing(standing, present := leaf[0] != ABSENT):
                standing.sized[present.tobytes()] = present
            elif not self._size_topology(present):
                return False
        if (offered := standing.link.offered()) is not self._resized and offered is not None:
            self._resized = offered
            size_by_listing(standing, offered != ABSENT)  # the search can miss sizes that only work together
        self._seconds += time.monotonic() - started
        return True

    def _needs_sizing(self, design: Choices, bound: float) -> bool:
        """Not if that was done before, or if the design is real and its leaf can hold nothing lighter."""
        standing = self._standing
        if (design != ABSENT).tobytes() in standing.sized:
            return False
        return bool(standing.faults(design)) or bound < standing.cutoff()
