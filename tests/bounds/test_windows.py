"""However the bars are cut up and whatever the prices, the windows' bounds must not add up to too much."""

import math
import time
from dataclasses import replace

import numpy as np
import pytest
from enumeration import ALL_FEATURES, lightest, random_problem
from milp.running import past_enumeration, run_proof
from trusses import michell

from ttdso.model import ABSENT
from ttdso.optimise.bounds.proof import deepening
from ttdso.optimise.bounds.size import suits_tree
from ttdso.optimise.bounds.tree import Tree, load_kernels, state
from ttdso.optimise.bounds.windows import window_bounds
from ttdso.optimise.bounds.windows.cutting import slices_of, widest_windows
from ttdso.optimise.bounds.windows.pricing import best_prices
from ttdso.optimise.bounds.windows.window import Window
from ttdso.optimise.milp.dataset import dataset
from ttdso.verifier import verify

STEP = 0.05


@pytest.fixture(scope="module", autouse=True)
def compiled():
    load_kernels(may_compile=True)


def bounds_of(problem, cuts, rng, thorough=True, rounds=12, design=None):
    """At random prices first, and then at the best, which press hardest on anything that is unsound.

    With a design, they are held to its bars, which leaves them little slack to hide a fault in.
    """
    data = dataset(problem)
    stairs = (tree := Tree(data, thorough)).stairs
    if design is not None:
        stairs = stairs._replace(status=np.where(design == ABSENT, state.ABSENT, state.PRESENT))
    matrix = data.equilibrium.toarray()
    forces = np.linalg.lstsq(matrix, stairs.load, rcond=None)[0]
    windows = [Window(stairs, matrix, forces, cuts == cut) for cut in np.unique(cuts)]
    prices, bounds = rng.normal(size=len(stairs.load)), []
    for _ in range(rounds):
        # One that wrongly admits no design would look for ever.
        total = sum(window.least(prices, STEP, time.monotonic() + 60) for window in windows)
        bounds.append(total * tree.mass_unit * data.objective_unit)
        prices = best_prices(windows, prices, 3.0)[0]
    return bounds


def mixtures():
    """Each rule that the tree takes, with three others. Those that it drops can only raise the optimum."""
    taken = [name for name in ALL_FEATURES if any(suits_tree(random_problem(k, (name,))) for k in range(2))]
    for seed, name in enumerate(taken):
        yield seed, (name, *map(str, np.random.default_rng(seed).choice(taken, 3)))


def test_no_cut_and_no_prices_give_more_than_enumeration():
    tried = close = 0
    for seed, features in mixtures():
        if not suits_tree(problem := random_problem(seed, features)):
            continue
        optimum, design = lightest(problem)
        if design is None:
            continue
        rng = np.random.default_rng(seed)
        by_node = (problem.bars == len(problem.nodes) - 1).any(axis=1)
        for cuts in (by_node, rng.integers(0, 2, len(by_node)), rng.integers(0, 3, len(by_node))):
            best = max(bounds_of(problem, cuts, rng) + bounds_of(problem, cuts, rng, design=design))
            assert best <= optimum * (1 + 1e-7), (seed, features)
            tried, close = tried + 1, close + (best > 0.99 * optimum)
    assert tried > 30
    assert close > tried / 3


@pytest.mark.parametrize(("seed", "dimension", "crossing"), [(2, 2, True), (5, 2, False), (2, 3, False)])
def test_they_stay_below_the_whole_tree_where_enumeration_cannot_reach(seed, dimension, crossing):
    problem = past_enumeration(seed, dimension, crossing)
    design, rng = run_proof(problem).designs[-1], np.random.default_rng(seed)
    optimum = verify(problem, design).mass
    cuts = problem.nodes[problem.bars, 0].max(axis=1) > 1
    assert max(bounds_of(problem, cuts, rng, thorough=False)) <= optimum
    assert 0.8 * optimum < max(bounds_of(problem, cuts, rng, thorough=False, design=design)) <= optimum


def test_better_prices_raise_the_bound_on_a_cantilever_towards_its_optimum():
    problem = michell("3-4-1-1")
    data = dataset(problem)
    tree = Tree(data)
    halves = np.minimum(slices_of(problem) // 2, 1)
    rounds = window_bounds(tree.stairs, data.equilibrium.toarray(), halves, math.inf)
    assert 160 < max(bound for bound, _ in rounds) * tree.mass_unit * data.objective_unit <= 162.65
    bounds = bounds_of(problem, halves, np.random.default_rng(0), thorough=False, rounds=25)
    assert bounds[0] < 130 < 143 < max(bounds) <= 162.65


def test_a_grid_is_sliced_at_its_nodes_whichever_way_it_lies():
    problem = michell("6-4-1-1")
    upright = replace(problem, nodes=problem.nodes[:, ::-1] - 1e3)
    assert np.bincount(slices_of(problem)).tolist() == [21, 17, 17, 17, 17, 17]
    assert (slices_of(upright) == slices_of(problem)).all()


@pytest.mark.parametrize(
    ("solvable", "widths"), [({1, 2}, [2, 2, 1]), ({1}, [1] * 5), ({2, 3}, [3, 2]), ({2}, []), (set(), [])]
)
def test_every_bar_is_in_one_window_or_there_are_none(solvable, widths):
    class Pretended:
        def __init__(self, inside):
            self.inside = inside

        def least(self, prices, step, deadline):
            return 1.0 if self.inside.sum() in solvable else None

    windows = [window for window, _ in widest_windows(np.arange(5), Pretended, None, STEP, 1.0, math.inf)]
    assert [window.inside.sum() for window in windows] == widths
    assert np.all(sum(window.inside for window in windows) == bool(widths))


def test_with_no_time_they_claim_nothing():
    data = dataset(michell("3-4-1-1"))
    assert not list(
        window_bounds(Tree(data).stairs, data.equilibrium.toarray(), slices_of(data.problem), 0.0)
    )


def test_they_take_over_from_a_tree_that_would_get_less_far(monkeypatch):
    monkeypatch.setattr(deepening, "WINDOWS_AFTER", 0.0)
    monkeypatch.setattr(deepening, "AMBITION", 0.0)
    run = run_proof(michell("2-4-1-1"))
    assert run.bounds[-1].source == "ttdso's own branch and bound, window by window"
    assert run.bounds[0].value < run.bound <= 98.26
