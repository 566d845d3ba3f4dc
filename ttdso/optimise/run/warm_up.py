"""Loading the numba kernels, and compiling those that this problem needs, outside the time limit."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial

from numba.core import event

from ttdso.errors import SolverError
from ttdso.model import Case, Problem, Settings
from ttdso.optimise.bounds.size import uses_tree
from ttdso.optimise.events import Finished, Link
from ttdso.optimise.run.ledger import Ledger
from ttdso.optimise.run.process import ModelProcess
from ttdso.optimise.search.rules import has_slow_rules
from ttdso.optimise.search.warming import annealer_typed, load_annealer, load_slow_rules

TICK = 0.1
HELPER_SECONDS, MOST_SECONDS = 240.0, 1800.0
FIRST_NEWS, BETWEEN_NEWS = 4.0, 8.0  # seconds
TYPING_SHARE = 0.6  # of the annealer's time. The rest is LLVM's, which gives no sign of progress
TOO_SLOW = "The search did not compile in half an hour. Try again, or use `--method milp`."
COMPILING = "Compiling the search for this computer. This happens once, and is not part of the time limit."
COMPILING_MORE = "Compiling more that this kind of problem needs. This also happens once."


def load_kernels(ledger: Ledger) -> bool:
    """False if Ctrl-C came first."""
    problem, settings = ledger.case.problem, ledger.case.settings
    annealer, compiled = _Loading(load_annealer, ledger), False
    if annealer.compiles():
        ledger.say(COMPILING)
        if has_slow_rules(problem) or uses_tree(problem, settings):
            # Another core compiles the rest meanwhile. Should it fail, they are compiled below.
            with (
                suppress(SolverError),
                ModelProcess(problem, settings, "compile", HELPER_SECONDS, 1) as helper,
            ):
                annealer.finish(_Forecast(ledger))
                while not (helper.finished or ledger.interrupted or annealer.seconds > HELPER_SECONDS):
                    helper.poll(TICK)
        compiled = True
    if not annealer.finish(_Forecast(ledger)):
        return False
    rest = _Loading(partial(_load_the_rest, problem, settings), ledger)
    if rest.compiles():
        ledger.say(COMPILING_MORE)
        compiled = True
    if not rest.finish():
        return False
    if compiled:
        ledger.restart_clock()
    return True


def load_in_silence(case: Case) -> None:
    load_annealer()
    _load_the_rest(case.problem, case.settings)


def compile_the_rest(problem: Problem, settings: Settings, link: Link, threads: int) -> Finished:
    """The "compile" task, which leaves its work in numba's cache."""
    _load_the_rest(problem, settings)
    return Finished("", {})


def _load_the_rest(problem: Problem, settings: Settings) -> None:
    load_slow_rules(problem)
    if uses_tree(problem, settings):
        from ttdso.optimise.bounds import tree

        if not tree.is_compiled():  # the proof loads it for itself
            tree.load_kernels(may_compile=True)


class _Loading(event.Listener):
    """The work is done in a thread, which Ctrl-C can leave behind."""

    def __init__(self, load: Callable[[], None], ledger: Ledger) -> None:
        self._ledger, self._began, self._compiling = ledger, time.monotonic(), threading.Event()
        self._loaded: Future[None] = Future()
        threading.Thread(target=self._work, args=(load,), daemon=True).start()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def compiles(self) -> bool:
        while not self._compiling.is_set() and self._waits():
            pass
        return self._compiling.is_set()

    def finish(self, meanwhile: Callable[[float], None] = lambda seconds: None) -> bool:
        """False if Ctrl-C came first."""
        while self._waits():
            meanwhile(self.seconds)
        if self._ledger.interrupted:
            return False
        if not self._loaded.done():
            raise SolverError(TOO_SLOW)
        self._loaded.result()
        return True

    def on_start(self, happening: event.Event) -> None:
        if happening.data["dispatcher"].py_func.__module__.startswith("ttdso."):
            self._compiling.set()

    def on_end(self, happening: event.Event) -> None:
        pass

    def _waits(self) -> bool:
        return not (
            wait([self._loaded], TICK).done or self._ledger.interrupted or self.seconds > MOST_SECONDS
        )

    def _work(self, load: Callable[[], None]) -> None:
        try:
            with event.install_listener("numba:compile", self):
                load()
            self._loaded.set_result(None)
        except Exception as error:
            self._loaded.set_exception(error)


class _Forecast:
    """Says how long is left, from this computer's pace so far."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._next, self._typed, self._in_all = ledger, FIRST_NEWS, 0.0, 0.0

    def __call__(self, seconds: float) -> None:
        if (typed := annealer_typed()) > self._typed:
            self._typed, self._in_all = typed, seconds / (typed * TYPING_SHARE)
        if seconds >= self._next and typed > 0.1:
            self._next, left = seconds + BETWEEN_NEWS, 5 * round((self._in_all - seconds) / 5)
            self._ledger.say(f"Compiling: about {left} s to go." if left > 0 else "Compiling: nearly done.")
