"""The designs that a search keeps to breed from: light ones, and no two alike."""

from __future__ import annotations

import numpy as np

from ttdso.model import Flags
from ttdso.optimise.search import tuning
from ttdso.optimise.search.runs import Candidate


class Population:
    def __init__(self, required: Flags) -> None:
        self.members: list[Candidate] = []  # the best first
        self._required = required

    def admit(self, candidate: Candidate, places: int) -> bool:
        """A design competes with those that resemble it. Returns whether it is the new best."""
        leads = not self.members or candidate.beats(self.members[0])
        alike = [member for member in self.members if self._difference(candidate, member) < tuning.ALIKE]
        if all(candidate.beats(member) for member in alike):
            others = [member for member in self.members if member not in alike]
            ranked = sorted([*others, candidate], key=lambda each: (each.penalty, each.objective))
            self.members = ranked[:places]
        return leads

    def pick(self, random: np.random.Generator, greed: float, besides: Candidate | None = None) -> Candidate:
        """With a greed of 1 all are equally likely; more favours the best."""
        return _draw([member for member in self.members if member is not besides], random, greed)

    def near_the_best(self, random: np.random.Generator) -> Candidate:
        most = tuning.NEAR_THE_BEST * self.members[0].objective
        return _draw([member for member in self.members if member.objective <= most], random, 2)

    def _difference(self, one: Candidate, other: Candidate) -> float:
        """Required bars are always there, so they count as different when their sizes are."""
        common, mine, theirs = np.intersect1d(one.bars, other.bars, assume_unique=True, return_indices=True)
        same = (~self._required[common] | (one.sizes[mine] == other.sizes[theirs])).sum()
        return float(1 - 2 * same / (len(one.bars) + len(other.bars)))


def _draw(members: list[Candidate], random: np.random.Generator, greed: float) -> Candidate:
    return members[int(len(members) * random.random() ** greed)]
