"""Where to cut a ground structure: across its length, into windows as wide as can be solved in the time."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np

from ttdso.model import Flags, Floats, Ints, Problem
from ttdso.optimise.bounds.windows.window import Window

LEAST_BARS = 8  # in a slice, where the nodes do not stand in rows
TO_THE_END = 3  # times the seconds, for a window that would leave no sliver behind it


def slices_of(problem: Problem) -> Ints:
    """The slice of each bar, counted along the longest axis. A slice ends at a node."""
    along = problem.nodes[:, np.ptp(problem.nodes, axis=0).argmax()]
    middles = along[problem.bars].mean(axis=1) - 1e-9 * np.ptp(along)
    levels: list[float] = []
    before = 0
    for level in np.unique(along)[1:]:
        if (count := int((middles <= level).sum())) - before >= LEAST_BARS:
            levels.append(level)
            before = count
    return np.searchsorted(levels[:-1], middles)


def widest_windows(
    slices: Ints,
    window_of: Callable[[Flags], Window],
    prices: Floats,
    step: float,
    seconds: float,
    deadline: float,
) -> list[tuple[Window, float]]:
    """Each with its bound. A window grows while it can be solved in `seconds`; empty if none can."""
    windows, first, count = [], 0, int(slices.max()) + 1
    while first < count:
        widest, start = None, first
        for last in range(start, count):
            window = window_of((start <= slices) & (slices <= last))
            allowed = seconds * (TO_THE_END if last == count - 1 and start else 1)
            if (least := window.least(prices, step, min(time.monotonic() + allowed, deadline))) is not None:
                widest, first = (window, least), last + 1
            elif last > start:  # one slice alone is all ties, and can be harder than two
                break
        if widest is None:
            return []
        windows.append(widest)
    return windows
