"""A pass of the tree is wasted unless it ends, so its limit falls if it would not.

That is sound, since what was ruled out below one limit is ruled out below any lower one.
"""

from __future__ import annotations

import math

from ttdso.optimise.bounds.standing import Standing
from ttdso.optimise.bounds.tree import Tree

FIRST_LOOK, AIM = 0.1, 0.94  # of the time: before the pace is believed, and when the pass should end
FIRST_FALL = 0.3  # of the way back to the bound, at most: one large part can make the pace look hopeless
DOUBT = 1.5  # over the root of the parts done: the share by which they may overstate the rest
UNCUT = 2  # parts: the root's own branches, which show no pace
DOUBT_OF_A_PROOF = 1.3  # times the time left: a lower limit would prove nothing
# Whatever the pace, the limit falls back to the bound between these shares of the time.
EASE_OFF, EASE_OFF_A_PROOF, LAST_MOMENT = 0.7, 0.85, 0.98


class FallingLimit:
    def __init__(self, standing: Standing, tree: Tree, limit: float, bound: float, rate: float) -> None:
        """The work grows with the limit as exp(`rate` * limit)."""
        self._standing, self._tree, self._rate = standing, tree, rate
        self._limit, self._bound = limit, min(bound, limit)
        self._seconds = self._left = max(standing.link.seconds_left(), 1e-9)
        self._work = 0.0  # the seconds that one core would have taken so far, at the first limit
        self.last, self.eased = limit, False

    def __call__(self) -> float:
        left, cores = self._standing.link.seconds_left(), self._tree.cores()
        if self._tree.parts_in_all > UNCUT:
            self._work += (
                (self._left - left) * cores * math.exp(min(self._rate * (self._limit - self.last), 50))
            )
        self._left, gone = left, 1 - left / self._seconds
        span, proving = self._limit - self._bound, self._limit >= self._standing.cutoff()
        begins = EASE_OFF_A_PROOF if proving else EASE_OFF
        fall = span * (gone - begins) / (LAST_MOMENT - begins)
        if self._work and FIRST_LOOK < gone < AIM:
            overrun = (
                self._work_left()
                / (cores * self._seconds * (AIM - gone))
                / (DOUBT_OF_A_PROOF if proving else 1)
            )
            fall = max(fall, min(math.log(max(overrun, 1)) / self._rate, span * (FIRST_FALL + gone / 2)))
        self.eased |= fall > 0
        self.last = min(self.last, max(self._limit - fall, self._bound), self._standing.cutoff())
        return self.last

    def _work_left(self) -> float:
        """At the first limit, and on the hopeful side, as the limit cannot rise again."""
        done = self._tree.parts_done + 1
        doubt = 1 + DOUBT / math.sqrt(done)
        return self._work * (self._tree.parts_in_all - done) / done / doubt
