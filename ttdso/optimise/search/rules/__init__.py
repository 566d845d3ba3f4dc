"""Rules that are too slow for every move, and so rate only the designs that the annealer would accept."""

from __future__ import annotations

from ttdso.model import Problem
from ttdso.optimise.search.rules.rule import SlowRule


def has_slow_rules(problem: Problem) -> bool:
    return problem.rules.joints.welded or problem.bracing is not None or problem.rules.frequency is not None


def slow_rules(problem: Problem) -> tuple[SlowRule, ...]:
    """Each is imported and compiled only for a problem that states it."""
    rules: list[SlowRule] = []
    if problem.rules.joints.welded:
        from ttdso.optimise.search.rules.welded import Welded

        rules.append(Welded(problem))
    if problem.bracing is not None:
        from ttdso.optimise.search.rules.lateral import Lateral

        rules.append(Lateral(problem))
    if problem.rules.frequency is not None:
        from ttdso.optimise.search.rules.frequency import Frequencies

        rules.append(Frequencies(problem))
    return tuple(rules)
