"""No bound may exceed the true optimum, and a tiny problem must be settled."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from enumeration import lightest, random_problem, solved_problem
from milp.cases import EACH_FEATURE, MIXED, in_other_units, moved, renumbered
from milp.running import past_enumeration, run_proof, unbraced_panel
from trusses import ALUMINIUM, make_problem, michell, round_sections

from ttdso.model import ABSENT
from ttdso.optimise.bounds import proof, tree
from ttdso.optimise.bounds.proof import deepening, easing, leaves, relaxation
from ttdso.optimise.bounds.size import suits_tree
from ttdso.optimise.bounds.tree import Tree
from ttdso.optimise.milp.dataset import dataset
from ttdso.verifier import verify


@pytest.fixture(scope="module", autouse=True)
def compiled():
    tree.load_kernels(may_compile=True)


@pytest.fixture
def no_tree(monkeypatch):
    monkeypatch.setattr(proof, "suits_tree", lambda problem: False)


def check_settled(problem, optimum, design=None, **settings):
    run = run_proof(problem, design, **settings)
    verdicts = [verify(problem, each) for each in [*run.designs, design] if each is not None]
    assert all(verdict.passed for verdict in verdicts)
    assert {bound.rests_on for bound in run.bounds} == {"real problem"}
    assert optimum * (1 - 1e-4) <= run.bound <= optimum * (1 + 1e-7)
    assert min((verdict.objective for verdict in verdicts), default=math.inf) <= optimum * (1 + 1e-4)
    assert run.finished.model["status"] == ("optimal" if optimum < math.inf else "infeasible")
    return run


@pytest.mark.parametrize(("seed", "features"), [*EACH_FEATURE, *MIXED])
def test_tiny_problems_are_settled_as_enumeration_settles_them(seed, features):
    check_settled(*solved_problem(seed, features))


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize(("seed", "features"), [(0, ("no_buckling",)), (19, ("no_crossing",))])
def test_the_solvers_settle_them_too_from_a_heavy_start(no_tree, seed, features, solver):
    problem, optimum = solved_problem(seed, features)
    start = lightest(replace(problem, section_lists=(np.array([2]),)))[1]
    assert check_settled(problem, optimum, start, solver=solver).finished.solver == solver


@pytest.mark.parametrize(("seed", "features"), [(1, ("group",)), (0, ("sizing",))])
def test_the_choice_kept_for_large_models_settles_them_too(monkeypatch, seed, features):
    monkeypatch.setattr(relaxation, "MOST_INCREMENTS", 0)
    check_settled(*solved_problem(seed, features))


def test_a_mechanism_that_meets_every_count_is_cut_off(no_tree):
    """The second panel is braced twice with cheap bars, which pays for the first panel's dear diagonal."""
    nodes = [(0, 0), (0, 1), (9, 0), (9, 1), (10, 0), (10, 1)]
    bars = [(0, 2), (1, 3), (2, 3), (2, 4), (3, 5), (4, 5), (2, 5), (3, 4), (0, 3)]
    loads = [{4: (1e4, 0), 5: (1e4, 0)}]
    problem = make_problem(nodes, bars, {0: (0, 1), 1: (0, 1)}, loads, round_sections([1e-3]))
    assert (check_settled(problem, lightest(problem)[0]).designs[-1] != ABSENT)[-1]


def test_the_tree_braces_a_panel_that_carries_its_load_unbraced():
    problem = unbraced_panel()
    check_settled(problem, lightest(problem)[0])


@pytest.mark.parametrize(("excess", "size"), [(0, 0), (0.9e-6, 0), (3e-6, 1)])
@pytest.mark.parametrize("required", [False, True])
def test_the_proof_draws_the_line_where_the_verifier_does(excess, size, required):
    load = 1e-3 * ALUMINIUM.tension_limit * (1 + excess)
    sections, supports = round_sections([1e-3, 2e-3]), {0: (0, 1), 1: (1,)}
    problem = make_problem([(0, 0), (1, 0)], [(0, 1)], supports, [{1: (load, 0)}], sections)
    problem = replace(problem, required=np.array([required]))
    assert check_settled(problem, lightest(problem)[0]).designs[-1].tolist() == [size]


@pytest.mark.parametrize(("seed", "dimension", "crossing"), [(2, 2, True), (2, 3, False)])
def test_the_tree_and_the_solver_agree_where_enumeration_cannot_reach(seed, dimension, crossing):
    problem = past_enumeration(seed, dimension, crossing)
    assert suits_tree(problem)
    design = run_proof(problem).designs[-1]
    check_settled(problem, verify(problem, design).mass, design, solver="gurobi")


@pytest.mark.parametrize(("name", "mass"), [("2-4-1-1", 98.26), ("3-4-1-1", 162.65)])
def test_the_papers_optima_are_found_and_proved(name, mass):
    problem = michell(name)
    run = run_proof(problem)
    verdict = verify(problem, run.designs[-1])
    assert verdict.passed
    assert verdict.mass == pytest.approx(mass, abs=0.005)
    assert verdict.mass * (1 - 1e-4) <= run.bound <= verdict.mass


def test_hookes_law_takes_over_when_the_tree_keeps_meeting_trusses_that_fail(monkeypatch):
    monkeypatch.setattr(leaves, "MOST_SIZED", 1)
    monkeypatch.setattr(proof, "stiffness_matters", lambda data, cutoff: False)
    check_settled(*solved_problem(3, ("displacement",)))


def test_a_cold_cache_leaves_a_small_problem_to_the_solver(monkeypatch):
    monkeypatch.setattr(tree, "load_kernels", lambda may_compile: may_compile)
    assert (
        "own branch and bound" not in check_settled(*solved_problem(0, ("no_buckling",)), solver="auto").notes
    )


@pytest.mark.parametrize(("metre", "newton"), [(1e3, 1e-3), (1e-3, 1e3)])
def test_units_numbering_position_and_handedness_change_nothing(metre, newton):
    problem, optimum = solved_problem(0, ("no_buckling",))
    check_settled(in_other_units(renumbered(moved(problem, 123.4), 1), metre, newton), optimum)


def test_the_kernels_compiled_in_advance_are_the_ones_that_run():
    list(Tree(dataset(random_problem(0, ("3d", "no_crossing")))).below(lambda: 100))
    assert len(tree.explore.signatures) == 1


def test_with_no_time_it_claims_nothing():
    run = run_proof(michell("2-4-1-1"), seconds=0.0)
    assert run.finished.model["status"] == "time_limit"
    assert run.bound < 90


def test_a_pass_that_the_clock_would_cut_short_lowers_its_limit_and_still_gives_a_bound(monkeypatch):
    passes = []

    class Watched(easing.FallingLimit):
        def __init__(self, standing, tree, limit, bound, rate):
            super().__init__(standing, tree, limit, bound, rate)
            passes.append((self, limit * standing.data.objective_unit, standing))

        def __call__(self):
            if len(passes) == 5:  # as if the pass had come half way through its easing off
                passes[-1][2].link._seconds = 600 * (1 - (easing.EASE_OFF + easing.LAST_MOMENT) / 2)
            return super().__call__()

    monkeypatch.setattr(deepening, "FallingLimit", Watched)
    run = run_proof(michell("3-4-1-1"))
    assert len(passes) == 5
    assert run.bound == pytest.approx((passes[3][1] + passes[4][1]) / 2)
    assert run.bound < 162.65


@pytest.mark.parametrize(("parts_done", "fall"), [(120, 0.0), (24, 1.14), (0, 2.125)])
def test_a_pass_whose_parts_go_too_slowly_lowers_its_limit_early(parts_done, fall):
    """With a quarter of the time gone, 24 parts would need 1.9 times what is left. None may be bad luck."""
    left, parts = [100.0], SimpleNamespace(cores=lambda: 1, parts_done=parts_done, parts_in_all=200)
    standing = SimpleNamespace(link=SimpleNamespace(seconds_left=lambda: left[0]), cutoff=lambda: 99.0)
    falling = easing.FallingLimit(standing, parts, 50.0, 45.0, rate=0.585)
    left[0] = 75.0
    assert (falling(), falling.eased) == (pytest.approx(50 - fall, abs=0.01), fall > 0)
    parts.parts_done = 199
    assert falling() == pytest.approx(50 - fall, abs=0.01)
