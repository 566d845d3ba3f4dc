"""The methods `search` and `auto`. Both anneal beside the plastic LP, and `auto` adds a proof."""

from __future__ import annotations

import math
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

from threadpoolctl import threadpool_limits

from ttdso.optimise.run.bounding import bounding, record_bounds
from ttdso.optimise.run.conventional import judge
from ttdso.optimise.run.diagnosis import explain_infeasibility
from ttdso.optimise.run.ledger import Ledger
from ttdso.optimise.run.prover import Prover
from ttdso.optimise.run.referee import Referee
from ttdso.optimise.run.warm_up import load_kernels
from ttdso.optimise.search import Search
from ttdso.result import Conventional

TICK = 0.05  # seconds between looks at the clock
LEAST_SECONDS = 0.4  # for the search, should loading it use up a short time limit
OVERRUN = 1.5  # seconds past the limit that the last verdicts may take
PAPER_KEYS = (
    "constraints.cuts",
    "constraints.perturbation",
    "constraints.hold_unused_nodes",
    "solve.formulation",
)
SOLVER_KEYS = ("solve.solver", "solve.options")


def run_search(ledger: Ledger) -> None:
    case, settings = ledger.case, ledger.case.settings
    threads = ledger.threads
    # A proof's designs would arrive at times that cannot be repeated.
    proving = settings.method == "auto" and settings.rounds is None
    _note_unused_keys(ledger, proving)
    if not load_kernels(ledger):
        return
    if case.problem.moves:
        from ttdso.optimise.run.shaping import run_with_moves  # it loads scipy.optimize

        run_with_moves(ledger)
        return
    if case.existing is not None:
        ledger.submit(case.existing)
    if case.problem.rules.frequency:
        from ttdso.optimise.run.shaping import start_by_gradients

        case = replace(case, existing=start_by_gradients(ledger))

    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1, "blas"))
        prover = stack.enter_context(closing(Prover(ledger, threads, proving)))
        bounds, plastic = stack.enter_context(bounding(case))
        ledger.conventional = {each.name: Conventional(each.name, False) for each in case.problem.patterns}
        search = stack.enter_context(Search(case, threads, partial(judge, ledger), Referee(case.problem)))
        began = ledger.seconds
        span = max(ledger.seconds_left, LEAST_SECONDS)
        while not _must_stop(ledger, began, search.patterns_tried):
            search.advance(prover.spare_threads, TICK, (ledger.seconds - began) / span)
            if search.finished:
                if ledger.should_stop or not plastic.is_alive():
                    break
                plastic.join(TICK)
            record_bounds(bounds, ledger)
            prover.attend()
            ledger.report_progress()
        if settings.rounds is not None and ledger.should_stop and not search.finished:
            ledger.note("The search was stopped before its rounds were done, so this run may not repeat.")
    record_bounds(bounds, ledger)
    if ledger.design is None and not ledger.interrupted:
        explain_infeasibility(ledger)


def _must_stop(ledger: Ledger, began: float, patterns_tried: bool) -> bool:
    settings = ledger.case.settings
    # Under thousands of combinations a verdict takes seconds, and two may be still to come.
    reserve = max(0.0, 2 * ledger.verifying - OVERRUN) if ledger.design else 0.0
    timed_out = ledger.seconds_left <= reserve and ledger.seconds >= began + LEAST_SECONDS
    impossible = ledger.settled and math.isinf(ledger.objective)
    if settings.rounds is None:
        return ledger.interrupted or timed_out or impossible or (ledger.settled and patterns_tried)
    return ledger.interrupted or (timed_out and "solve.time_limit" in settings.stated) or impossible


def _note_unused_keys(ledger: Ledger, proving: bool) -> None:
    settings = ledger.case.settings

    def stated(keys: tuple[str, ...]) -> str:
        return ", ".join(key for key in keys if any(f"{s}.".startswith(f"{key}.") for s in settings.stated))

    if keys := stated(PAPER_KEYS):
        ledger.note(
            f"Method {settings.method} has no use for {keys}: it finds mechanisms by the exact rank test. "
            "That is for method milp."
        )
    if not proving and (keys := stated(SOLVER_KEYS)):
        ledger.note(f"No solver's model was run, so there was no use for {keys}.")
    if settings.method == "auto" and not proving:
        ledger.note(
            "With solve.rounds the search runs alone, so that it can be repeated: no proof was tried."
        )
