"""The runs for a design too large to afford a population.

Short runs audition some outlines. Each core then gives one of the best a long, hot run, in which its outline
can drift. The best of those is cooled in stages, so that every core goes on from the best that any has found.
"""

from __future__ import annotations

from ttdso.model import Ints
from ttdso.optimise.search import tuning
from ttdso.optimise.search.runs import Candidate, Run, Shares
from ttdso.optimise.search.site import Site

# One redundant bar shifts every force a little, and hundreds of sizes then no longer fit. So where one set of
# loads can be carried without any, none is offered, and there are no sizes to choose.
DETERMINATE = Shares(exchange=0.55, shift=0.33, remove_bar=0.04, remove_node=0.07, step=0.0, nudge=0.0)

Start = tuple[Ints, Ints]


class Cooling:
    def __init__(self, site: Site, cores: int) -> None:
        self._cores, self._auditions, self._hot_runs = cores, 0, 0
        self._first_stage: float | None = None  # when it began
        self._determinate = len(site.ground.combinations) == 1

    def next_run(
        self, seed: int, gone: float, budget: float, best: list[Candidate], outline: Start | None
    ) -> Run:
        """`best` are the designs so far, in order."""
        if not self._hot_runs and (self._auditions < self._cores or gone < tuning.AUDITIONS_END):
            self._auditions += 1
            return self._run(seed, budget * tuning.AUDITION, tuning.AUDITION_HEAT, outline)
        each = budget / self._cores
        if self._hot_runs < self._cores:
            founder, self._hot_runs = best[self._hot_runs % len(best)], self._hot_runs + 1
            effort = each * (tuning.COOLING_END - gone) * tuning.HOT_SHARE
            return self._run(seed, effort, tuning.HOT_RUN_HEAT, (founder.bars, founder.sizes))
        began = self._first_stage = self._first_stage or gone
        span, (hottest, coolest) = tuning.COOLING_END - began, tuning.STAGES_HEAT
        heat = hottest * (coolest / hottest) ** ((gone - began) / span)
        heats = heat, heat * (coolest / hottest) ** (1 / tuning.STAGES)
        return self._run(seed, each * span / tuning.STAGES, heats, (best[0].bars, best[0].sizes))

    def _run(self, seed: int, effort: float, heats: tuple[float, float], start: Start | None) -> Run:
        if self._determinate:
            return Run(seed, effort, *heats, start, shares=DETERMINATE, keep_all=0.0)
        return Run(seed, effort, *heats, start)
