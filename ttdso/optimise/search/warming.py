"""Loads the search's kernels, compiling any that are not on disk."""

from __future__ import annotations

import sys
from dataclasses import replace

import numpy as np
from numba.core.dispatcher import Dispatcher

from ttdso.model import Problem
from ttdso.optimise.mechanics.statics import first_sections
from ttdso.optimise.search import kernels
from ttdso.optimise.search.kernels.anneal import anneal
from ttdso.optimise.search.kernels.records import empty_ground
from ttdso.optimise.search.rules import slow_rules
from ttdso.optimise.search.runs import Run, carry_out
from ttdso.optimise.search.site import Site


def load_annealer() -> None:
    if not anneal.signatures:
        nothing = np.zeros(0, dtype=np.int64)
        site = Site(empty_ground(), nothing, nothing.astype(bool), 1)
        carry_out(site, Run(0, 1.0, 1.0, 1.0, (nothing, nothing)), np.ones(1))


def load_slow_rules(problem: Problem) -> None:
    """Each rates a truss of one bar."""
    problem, bar = replace(problem, combinations=problem.combinations[:2]), np.zeros(1, dtype=np.int64)
    section = first_sections(problem, np.ones(len(problem.bars), dtype=bool))[bar]
    for rule in slow_rules(problem):
        rule.excess(bar, section, np.zeros((1, len(problem.combinations))), np.zeros(1))


def annealer_typed() -> float:
    """The share of the annealer's kernels that numba has been through. Any thread may ask."""
    modules = (module for name, module in list(sys.modules.items()) if name.startswith(kernels.__name__))
    found = {each for module in modules for each in vars(module).values() if isinstance(each, Dispatcher)}
    return sum(bool(each.overloads) for each in found) / max(len(found), 1)
