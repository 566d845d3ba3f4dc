"""How large a model would be, without building it."""

from __future__ import annotations

import os

from ttdso.model import Problem, Settings
from ttdso.optimise.mechanics.statics import needed_nodes
from ttdso.optimise.mechanics.supports import restraints
from ttdso.optimise.milp.scope import MOST_TO_SOLVE, entries, variables

# A solver must get past its first LP. On more bars than this, that LP is little more than the plastic one.
MOST_BARS, ENTRIES_PER_SECOND = 500, 500
# The steelwork model is for problems that the relaxation cannot settle at once. Its tables are dense.
LEAST_STEELWORK_ENTRIES, MOST_STEELWORK_BARS, MOST_FORCES = 200, 2500, 1_000_000
# The tree keeps a dense inverse over the free coordinates.
MOST_TREE_COORDINATES, BARS_PER_SECOND = 200, 40
TREE = "tree"  # its name as a solver


def suits_tree(problem: Problem) -> bool:
    """Whether each bar's best size follows from one force alone, and bars alone are paid for.

    Setting TTDSO_NO_TREE in the environment leaves every proof to a solver, to compare the two.
    """
    strength = [combination for combination in problem.combinations if combination.checks_strength]
    if len(strength) != 1 or strength[0].self_weight or os.environ.get("TTDSO_NO_TREE"):
        return False
    rules, objective, held = problem.rules, problem.objective, restraints(problem)
    tied = problem.symmetric_bars or problem.chords or any(group.same_section for group in problem.groups)
    return (
        not (tied or rules.max_different_sections or rules.joints.max_bars or rules.joints.width_ratio)
        and bool(objective.per_kg.all() and not objective.per_node.any())
        and not len(held.spring_node)
        and bool(held.unheld[needed_nodes(problem)].all())
        and not problem.required.all()
        and 0 < held.free.sum() <= MOST_TREE_COORDINATES
    )


def suits_steelwork(problem: Problem, seconds: float) -> bool:
    bars = len(problem.bars)
    return (
        any(combination.checks_strength for combination in problem.combinations)
        and bool(restraints(problem).unheld.any())
        and entries(problem) >= LEAST_STEELWORK_ENTRIES
        and bars <= min(MOST_STEELWORK_BARS, BARS_PER_SECOND * seconds)
        and bars * len(problem.combinations) <= MOST_FORCES
    )


def solver_insisted(settings: Settings) -> bool:
    """Whoever names Gurobi, or gives a solver options, expects it to do the proof."""
    return settings.solver == "gurobi" or bool(settings.options)


def uses_tree(problem: Problem, settings: Settings) -> bool:
    proving = settings.method == "auto" and settings.rounds is None and not solver_insisted(settings)
    return proving and worth_proving(problem, settings.time_limit) and suits_tree(problem)


def suits_relaxation(problem: Problem, seconds: float, insisted: bool = False) -> bool:
    if variables(problem) > MOST_TO_SOLVE:
        return False
    return insisted or (len(problem.bars) <= MOST_BARS and entries(problem) <= ENTRIES_PER_SECOND * seconds)


def worth_proving(problem: Problem, seconds: float, insisted: bool = False) -> bool:
    """Whether a proof is likely to lift the bound above the plastic LP in the time, and so earn its core."""
    if problem.moves or not problem.combinations:
        return False
    if suits_tree(problem) and not insisted:
        return len(problem.bars) <= BARS_PER_SECOND * seconds
    return suits_steelwork(problem, seconds) or suits_relaxation(problem, seconds, insisted)
