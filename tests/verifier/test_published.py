"""Designs from the literature."""

import numpy as np
import pytest
from published import MICHELL, papers_design

import ttdso
from ttdso.verifier import verify

# These carry the authors' perturbed load, but not the real one.
FAULTS = {"6-4-2-2": ("buckling", 0.021), "6-4-3-3": ("stress", 0.0025), "7-4-3-3": ("stress", 0.0010)}
POUND = 0.45359237
BEST_KNOWN = {  # the sources are in each example's first lines
    "bar10": 5490.74 * POUND,
    "bar10-topology": 4962.1 * POUND,
    "bar25": 484.85 * POUND,
    "bar52": 1902.605,
    "bar72": 385.54 * POUND,
    "bar200": 27282.57 * POUND,
}


def test_there_are_nineteen_michell_designs():
    assert len(MICHELL) == 19


@pytest.mark.parametrize("name", MICHELL)
def test_michell_design(name):
    verdict = verify(*papers_design(name))
    assert verdict.stable
    assert verdict.mass == pytest.approx(MICHELL[name]["mass_kg"], abs=0.011)
    expected = [FAULTS[name]] if name in FAULTS else []
    found = [(failure.kind, pytest.approx(failure.ratio - 1, rel=0.05)) for failure in verdict.failures]
    assert found == expected


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_best_known_classic_design_passes(name, examples):
    result = ttdso.verify(examples / f"classics/{name}.yaml", examples / f"classics/{name}-best.csv")
    assert result.verdict.failures == ()
    assert result.mass_kg == pytest.approx(BEST_KNOWN[name], rel=2e-5)


def test_the_52_bar_near_miss_is_rejected(examples):
    """A lighter design that is often quoted. Its areas are in mm², by group."""
    areas = [4658.055, 1161.288, 388.386, 3303.219, 939.998, 506.451]
    areas += [2238.705, 1008.385, 506.451, 1283.868, 1161.288, 506.451]
    problem = ttdso.load(examples / "classics/bar52.yaml").problem
    catalogue = np.array([section.area for section in problem.sections])
    design = np.repeat([np.abs(catalogue - area * 1e-6).argmin() for area in areas], [4, 6, 3] * 4)
    verdict = verify(problem, design)
    assert verdict.mass < BEST_KNOWN["bar52"]
    [failure] = verdict.failures
    assert (failure.kind, failure.ratio) == ("stress", pytest.approx(1.0005, abs=1e-4))
