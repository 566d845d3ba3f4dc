"""L D Lᵀ of a symmetric matrix that is stored by rows, each from its first entry to its diagonal.

Entry (i, j) is at `start[i] + j`, for j from `first[i]` to i.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ttdso.model import Floats, Ints, Problem
from ttdso.optimise.compiling import allocating_entry, kernel


def rule_entry(function: Callable[..., Any]) -> Any:
    """An entry kernel whose cache also lapses when this file changes."""
    function.__qualname__ += "_" + hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:8]
    return allocating_entry(function)


def lengthwise(problem: Problem) -> Ints:
    """The nodes in an order that keeps the rows short for any design: along the longest side."""
    return np.lexsort(problem.nodes.T[np.argsort(np.ptp(problem.nodes, axis=0))])


@kernel
def lay_out(unknowns: Ints, size: int, first: Ints, start: Ints) -> int:
    """Each row of `unknowns` is coupled within itself; -1 is held. Gives the number of entries."""
    for i in range(size):
        first[i] = i
    for e in range(unknowns.shape[0]):
        lowest = size
        for k in range(unknowns.shape[1]):
            if 0 <= unknowns[e, k] < lowest:
                lowest = unknowns[e, k]
        for k in range(unknowns.shape[1]):
            if unknowns[e, k] >= 0 and lowest < first[unknowns[e, k]]:
                first[unknowns[e, k]] = lowest
    entries = 0
    for i in range(size):
        start[i] = entries - first[i]
        entries += i - first[i] + 1
    return entries


@kernel
def decompose(a: Floats, size: int, first: Ints, start: Ints, allowed: int) -> bool:
    """In place. True if at most `allowed` eigenvalues are not positive; it stops at the one too many."""
    for i in range(size):
        row, pivot = start[i], a[start[i] + i]
        for j in range(first[i], i):
            entry, other = a[row + j], start[j]
            for k in range(max(first[i], first[j]), j):
                entry -= a[row + k] * a[other + k]
            a[row + j] = entry
        for j in range(first[i], i):
            scaled = a[row + j] * a[start[j] + j]
            pivot -= scaled * a[row + j]
            a[row + j] = scaled
        if not pivot > 0:
            allowed -= 1
            if allowed < 0 or not pivot < 0:
                return False
        a[row + i] = 1 / pivot
    return True


@kernel
def solve(a: Floats, size: int, first: Ints, start: Ints, x: Floats) -> None:
    """In place, and scaled so that the greatest entry is 1."""
    for i in range(size):
        for j in range(first[i], i):
            x[i] -= a[start[i] + j] * x[j]
    for i in range(size):
        x[i] *= a[start[i] + i]
    greatest = 1e-300
    for i in range(size - 1, -1, -1):
        greatest = max(greatest, abs(x[i]))
        for j in range(first[i], i):
            x[j] -= a[start[i] + j] * x[i]
    for i in range(size):
        x[i] /= greatest


@kernel
def times(a: Floats, size: int, first: Ints, start: Ints, x: Floats, product: Floats) -> float:
    """Leaves A x in `product`, and gives xᵀ A x."""
    for i in range(size):
        product[i] = a[start[i] + i] * x[i]
        for j in range(first[i], i):
            product[i] += a[start[i] + j] * x[j]
            product[j] += a[start[i] + j] * x[i]
    total = 0.0
    for i in range(size):
        total += x[i] * product[i]
    return total


@kernel
def scatter(x: Floats, size: int) -> None:
    """A start for inverse iteration that has no symmetry."""
    for i in range(size):
        x[i] = (i * i * 7919 + i * 104729) % 1009 / 1009 - 0.4
