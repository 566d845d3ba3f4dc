"""How much effort a second buys, which differs severalfold between computers and between problems."""

from __future__ import annotations

import time

from ttdso.model import Floats
from ttdso.optimise.search import tuning
from ttdso.optimise.search.runs import Candidate, Run, carry_out, whole_effort
from ttdso.optimise.search.site import Site


class Pace:
    def __init__(self) -> None:
        self._effort, self._seconds = tuning.EFFORT_PER_SECOND, 1.0

    @property
    def effort_per_second(self) -> float:
        return self._effort / self._seconds

    def timed(self, site: Site, run: Run, clock: Floats) -> Candidate | None:
        """Carry out the run. Should threads race, one timing is lost, which does no harm."""
        began = time.monotonic()
        candidate = carry_out(site, run, clock)
        self._effort += whole_effort(site, run)
        self._seconds += time.monotonic() - began
        return candidate
