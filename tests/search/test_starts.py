"""Starts that take a search where annealing alone would not go: a coarser grid, and a ban on a section."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ttdso
from ttdso.model import ABSENT
from ttdso.optimise.mechanics.statics import bar_lengths
from ttdso.optimise.search.breeding import Breeder
from ttdso.optimise.search.coarsening import coarsened
from ttdso.optimise.search.limits import Catalogue
from ttdso.optimise.search.runs import Run, carry_out
from ttdso.optimise.search.site import prepare_site
from ttdso.verifier import verify

EXAMPLES = Path(__file__).parents[2] / "examples"
SHORT_BARS = "ground_structure.grid={cells: [16, 8], spacing: 0.5, reach: [1, 1]}"


def cantilever(*overrides):
    return ttdso.load(EXAMPLES / "michell/8-4-1-1.yaml", overrides)


def spans(problem):
    return {tuple(ends.ravel()) for ends in problem.nodes[problem.bars]}


def test_a_grid_of_short_bars_coarsens_to_the_grid_that_it_refines():
    fine = cantilever(SHORT_BARS).problem
    coarse = coarsened(fine)
    assert spans(coarse.problem) == spans(cantilever().problem)
    refined = coarse.refined(np.zeros(len(coarse.problem.bars), dtype=int))
    assert bar_lengths(fine)[refined != ABSENT].sum() == pytest.approx(bar_lengths(coarse.problem).sum())


def test_mirror_images_stay_tied_on_the_coarser_grid():
    coarse = coarsened(cantilever(SHORT_BARS, "constraints.symmetry={mirror: {y: 2}}").problem).problem
    middles = coarse.nodes[coarse.bars].mean(axis=1)
    tied = np.array(coarse.symmetric_bars)
    assert tied.size == (middles[:, 1] != 2).sum()
    np.testing.assert_allclose(middles[tied[:, 0]], middles[tied[:, 1]] * [1, -1] + [0, 4])


@pytest.mark.parametrize(
    "overrides",
    [(), (SHORT_BARS, "load_cases.tip.forces=[{at: [8, 2.5], force: [0, -800]}]")],
    ids=["long bars", "a load between the coarse nodes"],
)
def test_other_problems_are_not_coarsened(overrides):
    assert coarsened(cantilever(*overrides).problem) is None


def test_a_search_by_way_of_a_coarser_grid_can_be_repeated():
    one, other = (ttdso.solve(cantilever(SHORT_BARS, "solve.rounds=3", f"solve.threads={n}")) for n in (1, 2))
    assert one.status == "feasible"
    assert (one.design.sections == other.design.sections).all()


def test_a_run_keeps_to_its_ban_and_leaves_kept_bars_alone():
    problem = ttdso.load(EXAMPLES / "strengthen.yaml").problem
    site = prepare_site(problem, Catalogue(problem))
    run = Run(1, 1e8, 0.4, 0.07)
    parent = carry_out(site, run, np.zeros(1))
    breeder = Breeder(site, np.random.default_rng(0))
    for _ in range(3):
        banned = breeder.to_do_without(parent)
        assert np.isin(parent.sizes[~problem.kept[parent.bars]], banned).any()
        child = carry_out(site, replace(run, start=(parent.bars, parent.sizes), banned=banned), np.zeros(1))
        assert not np.isin(child.sizes[~problem.kept[child.bars]], banned).any()
        assert verify(problem, site.design(child.bars, child.sizes)).passed == (not child.penalty)
