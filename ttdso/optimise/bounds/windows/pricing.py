"""Better prices for the forces that pass between windows, from the designs that each has met."""

from __future__ import annotations

import numpy as np
from scipy import optimize

from ttdso.model import Floats
from ttdso.optimise.bounds.windows.window import Window


def best_prices(windows: list[Window], centre: Floats, reach: float) -> tuple[Floats, float]:
    """Within `reach` of `centre`, if the windows had no other designs. Also the bound that they would give.

    That figure is a hope and no bound: the windows must be solved again at these prices.
    """
    n, count = len(centre), len(windows)
    rows, free = [], np.zeros(n)
    for k, window in enumerate(windows):
        # A window's share is at most each design's mass plus what that design pays.
        rows.append(np.zeros((len(window.masses), n + count)))
        rows[-1][:, window.border], rows[-1][:, n + k] = -np.array(window.unbalanced), 1
        free[window.border] = reach
    best = optimize.linprog(
        np.append(np.zeros(n), -np.ones(count)),
        A_ub=np.vstack(rows),
        b_ub=np.concatenate([window.masses for window in windows]),
        bounds=[*zip(centre - free, centre + free, strict=True)] + [(None, None)] * count,
    )
    return (best.x[:n], -best.fun) if best.success else (centre, -np.inf)
