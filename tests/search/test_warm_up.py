"""What the first run on a computer compiles, and what it says meanwhile."""

from pathlib import Path

import pytest

import ttdso
from ttdso.optimise.bounds.size import uses_tree
from ttdso.optimise.run import warm_up
from ttdso.optimise.run.ledger import Ledger
from ttdso.optimise.search.rules.frequency.modes import frequency_excess
from ttdso.optimise.search.rules.lateral.rating import lateral_excess
from ttdso.optimise.search.rules.welded.truss import excess_of_joints

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_forecast_follows_the_pace_so_far(monkeypatch):
    said, clock = [], [0]
    monkeypatch.setattr(warm_up, "annealer_typed", lambda: min(1.0, clock[0] / (40 * warm_up.TYPING_SHARE)))
    forecast = warm_up._Forecast(Ledger(ttdso.load(EXAMPLES / "cantilever.yaml"), on_message=said.append))
    for clock[0] in range(46):
        forecast(clock[0])
    left = [f"Compiling: about {seconds} s to go." for seconds in (35, 30, 20, 10, 5)]
    assert said == [*left, "Compiling: nearly done."]


@pytest.mark.parametrize(
    ("name", "overrides", "needed"),
    [("cantilever", [], True), ("cantilever", ["solve.method=search"], False), ("roof", [], False)],
)
def test_the_tree_is_compiled_only_for_a_proof_that_it_suits(name, overrides, needed):
    case = ttdso.load(EXAMPLES / f"{name}.yaml", overrides)
    assert uses_tree(case.problem, case.settings) == needed


def test_the_search_needs_no_other_form_of_a_rule_than_the_one_that_is_loaded_for_it():
    case = ttdso.load(EXAMPLES / "footbridge.yaml", ["solve.rounds=1"])
    warm_up.load_in_silence(case)
    rules = frequency_excess, lateral_excess, excess_of_joints
    loaded = [len(rule.signatures) for rule in rules]
    ttdso.solve(case)
    assert all(loaded) and [len(rule.signatures) for rule in rules] == loaded
