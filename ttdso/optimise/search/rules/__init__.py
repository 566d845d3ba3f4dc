"""Rules that are too slow for every move, and so rate only the designs that the annealer would accept."""

from __future__ import annotations

from ttdso.model import Problem
from ttdso.optimise.search.rules.rule import CompiledRule, SlowRule


def kinds_of_rule(problem: Problem) -> list[type[CompiledRule]]:
    """Each is imported and compiled only for a problem that states it."""
    kinds: list[type[CompiledRule]] = []
    if problem.rules.joints.welded:
        from ttdso.optimise.search.rules.welded import Welded

        kinds.append(Welded)
    if problem.bracing is not None:
        from ttdso.optimise.search.rules.lateral import Lateral

        kinds.append(Lateral)
    if problem.rules.frequency is not None:
        from ttdso.optimise.search.rules.frequency import Frequencies

        kinds.append(Frequencies)
    return kinds


def slow_rules(problem: Problem) -> tuple[SlowRule, ...]:
    return tuple(kind(problem) for kind in kinds_of_rule(problem))
