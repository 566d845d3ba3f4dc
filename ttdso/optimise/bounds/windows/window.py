"""Some of the bars, as a small tree of their own that trades force with the rest at stated prices.

The prices are a displacement u, as in the tree. The window must balance its loads only along the motions that
strain no bar outside it. Whatever else it leaves unbalanced, it pays for at u.
"""

from __future__ import annotations

import math
import time

import numpy as np
from scipy import linalg

from ttdso.model import Flags, Floats, Ints
from ttdso.optimise.bounds.tree.branching import TOO_DEEP, TOPOLOGY
from ttdso.optimise.bounds.tree.state import Staircases
from ttdso.optimise.bounds.tree.walker import Walker

SLIGHT = 1e-4  # a motion that shows less than this at the border is left out, lest its rounding be magnified
SLACK = 0.03  # of a step: a design that is no better than this is not looked for


class Window:
    def __init__(self, stairs: Staircases, matrix: Floats, forces: Floats, inside: Flags) -> None:
        """`matrix` is R. `forces` are any that balance the load, and share it out between the windows."""
        ends_here, ends_outside = (
            np.isin(np.arange(len(stairs.coordinates)), stairs.ends[bars]) for bars in (inside, ~inside)
        )
        inner = ends_here & ~ends_outside
        own, self.border = _coordinates(stairs, inner), _coordinates(stairs, ends_here & ends_outside)
        self._coordinates = np.append(own, self.border)
        self._matrix = matrix[np.ix_(self._coordinates, inside)]
        self._load = self._matrix @ forces[inside]
        self._motions = linalg.block_diag(np.eye(len(own)), _free_motions(matrix[:, ~inside], self.border))
        self._walker = Walker(_narrowed(stairs, inside, inner, self._coordinates, self._load))
        # The designs met so far: the mass of each, and the forces that it leaves at the border.
        self.masses: list[float] = []
        self.unbalanced: list[Floats] = []

    def least(self, prices: Floats, step: float, deadline: float) -> float | None:
        """A close bound on its mass plus what it pays. None if the time or the memory ran out.

        Until it has met a design, its limit rises by `step` at a time.
        """
        if self.masses:
            known = np.min(self.masses + np.array(self.unbalanced) @ prices[self.border])
            return self._exhaust(prices, known - SLACK * step, SLACK * step, deadline)
        self._plant(prices)
        self._walker.walk(math.inf, one_node=True)
        least: float | None = float(self._walker.work.bound[0])
        while least is not None and not self.masses:
            least = self._exhaust(prices, least + step, SLACK * step, deadline)
        return least

    def _plant(self, prices: Floats) -> None:
        dual = prices[self._coordinates]
        self._walker.start_at_the_root()
        self._walker.confine(dual, dual @ self._matrix, self._motions)

    def _exhaust(self, prices: Floats, limit: float, slack: float, deadline: float) -> float | None:
        """The limit, which falls below each design that is met."""
        walker = self._walker
        self._plant(prices)
        while time.monotonic() < deadline:
            why, _ = walker.walk(limit)
            if why == TOO_DEEP:
                break
            if why == TOPOLOGY:
                value, left = float(walker.work.bound[0]), self._load - self._matrix @ walker.work.force
                self.unbalanced.append(left[len(left) - len(self.border) :])
                self.masses.append(value - float(self.unbalanced[-1] @ prices[self.border]))
                limit = min(limit, value - slack)
            if not walker.branches:
                return limit
        return None


def _coordinates(stairs: Staircases, nodes: Flags) -> Ints:
    numbers = stairs.coordinates[nodes]
    return np.asarray(numbers[numbers >= 0])


def _free_motions(outside: Floats, border: Ints) -> Floats:
    """As rows: how the border can move without straining a bar outside."""
    if not len(border):
        return np.zeros((0, 0))
    motions = linalg.null_space(np.linalg.qr(outside.T, mode="r"), rcond=1e-14)[border]
    _, sizes, directions = np.linalg.svd(motions.T, full_matrices=False)
    return np.asarray(directions[sizes > SLIGHT])


def _narrowed(stairs: Staircases, inside: Flags, inner: Flags, coordinates: Ints, load: Floats) -> Staircases:
    """Bars outside may hold a node on the border, so only the `inner` nodes must be held here."""
    # Padding is -1, which picks the last entry of these.
    bar_number, row_number = np.full(len(inside) + 1, -1), np.full(len(stairs.load) + 1, -1)
    bar_number[:-1][inside], row_number[coordinates] = np.arange(inside.sum()), np.arange(len(coordinates))

    def listed(bars: Ints) -> Ints:
        return np.ascontiguousarray(-np.sort(-bar_number[bars], axis=1))

    return Staircases(
        edge=stairs.edge[inside],
        mass=stairs.mass[inside],
        steps=stairs.steps[inside],
        status=stairs.status[inside],
        loaded=stairs.loaded[inner[stairs.loaded]],
        centre=stairs.centre[inside],
        rows=np.maximum(row_number[stairs.rows[inside]], 0),
        cosines=stairs.cosines[inside],
        load=load,
        ends=stairs.ends[inside],
        coordinates=np.where(inner[:, None], row_number[stairs.coordinates], -1),
        least_degree=np.where(inner, stairs.least_degree, 0),
        bars_at=listed(stairs.bars_at),
        crossed_by=listed(stairs.crossed_by[inside]),
    )
