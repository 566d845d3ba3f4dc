"""Cholesky's method on a skyline matrix. LAPACK's banded routines cost more to call than these take to run.

Entry (i, j) of the lower triangle is `factor[row_start[i] + j]`. The diagonal of the factor is kept inverted.
"""

from __future__ import annotations

from math import sqrt

from ttdso.model import Floats
from ttdso.optimise.compiling import kernel
from ttdso.optimise.search.kernels.basics import Indices


@kernel
def factorise(
    factor: Floats,
    first_column: Indices,
    row_start: Indices,
    rows: int,
    dimension: int,
    least_pivot: float,
) -> int:
    """Factorise in place. Returns the first row whose pivot fails, or `rows`."""
    for top in range(0, rows, dimension):
        # A node's rows start in one column, so they go together. In 2D the third repeats the second.
        first = first_column[top]
        x, y, z = row_start[top], row_start[top + 1], row_start[top + dimension - 1]
        for j in range(first, top):
            above = row_start[j]
            sum_x, sum_y, sum_z = factor[x + j], factor[y + j], factor[z + j]
            for k in range(max(first, first_column[j]), j):
                entry = factor[above + k]
                sum_x -= entry * factor[x + k]
                sum_y -= entry * factor[y + k]
                sum_z -= entry * factor[z + k]
            inverse = factor[above + j]
            factor[x + j] = sum_x * inverse
            factor[y + j] = sum_y * inverse
            factor[z + j] = sum_z * inverse
        for i in range(top, top + dimension):
            own = row_start[i]
            for j in range(top, i + 1):
                above = row_start[j]
                total = factor[own + j]
                for k in range(first, j):
                    total -= factor[own + k] * factor[above + k]
                if j < i:
                    factor[own + j] = total * factor[above + j]
                elif total > least_pivot:
                    factor[own + i] = 1 / sqrt(total)
                else:
                    factor[own + i] = 1.0  # so that `substitute_back` gives the mechanism
                    return i
    return rows


@kernel
def count_negative(
    factor: Floats, first_column: Indices, row_start: Indices, rows: int, pivots: Floats
) -> tuple[int, int]:
    """L D L^T in place, with D in `pivots`. Returns how many eigenvalues are not positive, and the first row
    that shows one, or `rows`. The diagonal becomes 1, for `substitute_back`."""
    count, first_failed = 0, rows
    for i in range(rows):
        own, first = row_start[i], first_column[i]
        for j in range(first, i):
            above, total = row_start[j], factor[own + j]
            for k in range(max(first, first_column[j]), j):
                total -= factor[own + k] * factor[above + k]
            factor[own + j] = total
        pivot = factor[own + i]
        for j in range(first, i):
            scaled = factor[own + j]
            factor[own + j] = scaled / pivots[j]
            pivot -= scaled * factor[own + j]
        factor[own + i], pivots[i] = 1.0, pivot
        if not pivot > 0:
            count, first_failed = count + 1, min(first_failed, i)
    return count, first_failed


@kernel
def failed_motion(
    factor: Floats, first_column: Indices, row_start: Indices, rows: int, failed_row: int, motion: Floats
) -> None:
    """The motion whose energy is the first failed pivot: 1 in its row, and 0 in the later ones."""
    for i in range(rows):
        motion[i] = i == failed_row
    substitute_back(factor, first_column, row_start, failed_row + 1, motion)


@kernel
def solve(factor: Floats, first_column: Indices, row_start: Indices, rows: int, vector: Floats) -> None:
    """Turn loads into displacements, in place."""
    start = 0
    while start < rows and vector[start] == 0:
        start += 1
    for i in range(start, rows):
        own = row_start[i]
        total = vector[i]
        for k in range(max(start, first_column[i]), i):
            total -= factor[own + k] * vector[k]
        vector[i] = total * factor[own + i]
    substitute_back(factor, first_column, row_start, rows, vector)


@kernel
def substitute_back(
    factor: Floats, first_column: Indices, row_start: Indices, rows: int, vector: Floats
) -> None:
    for i in range(rows - 1, -1, -1):
        own = row_start[i]
        value = vector[i] * factor[own + i]
        vector[i] = value
        for k in range(first_column[i], i):
            vector[k] -= factor[own + k] * value
