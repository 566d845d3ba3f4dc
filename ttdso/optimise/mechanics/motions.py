"""Stiffness, softening and mass as quadratic forms in a motion of the free coordinates, bar by bar."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ttdso.model import Floats, Problem
from ttdso.optimise.mechanics.statics import equilibrium_matrix, spring_matrix
from ttdso.optimise.mechanics.supports import restraints

MOST_COORDINATES = 600  # the eigenproblems are dense


class Form:
    """The sum over some items of weight x (a sum of signed squares of the motion)."""

    def __init__(self, items: int, *terms: tuple[float, sparse.sparray]) -> None:
        """Each term is a factor and a matrix, which has the same number of rows for every item."""
        self._rows = sparse.csr_array(sparse.vstack([matrix for _, matrix in terms]))
        heights = [matrix.shape[0] for _, matrix in terms]
        item = np.concatenate([np.arange(items).repeat(height // max(items, 1)) for height in heights])
        factors = np.repeat([factor for factor, _ in terms], heights)
        self._spread = sparse.csr_array((factors, (np.arange(len(item)), item)), shape=(len(item), items))

    def matrix(self, weights: Floats) -> Floats:
        return np.asarray((self._rows.T @ sparse.diags_array(self._spread @ weights) @ self._rows).toarray())

    def each(self, motion: Floats) -> Floats:
        """(items,) the form's value for a unit weight on each."""
        return np.asarray((self._rows @ motion) ** 2 @ self._spread)

    def pushes(self, motion: Floats) -> sparse.csr_array:
        """(coordinates, items) the form's matrix times the motion, for a unit weight on each."""
        return sparse.csr_array(self._rows.T @ sparse.diags_array(self._rows @ motion) @ self._spread)


class Motions:
    """Each form is named with the weights that make it a matrix of the truss."""

    def __init__(self, problem: Problem) -> None:
        held, bars, d = restraints(problem), len(problem.bars), problem.dimension
        at_nodes = sparse.csr_array(
            sparse.block_diag(held.frame.transpose(0, 2, 1), format="csc")[:, held.free.ravel()]
        )
        first, second = (at_nodes[(problem.bars[:, end, None] * d + np.arange(d)).ravel()] for end in (0, 1))
        along = equilibrium_matrix(problem).T
        self.stretch = Form(bars, (1, along))  # E A / L
        self.lean = Form(bars, (1, second - first), (-1, along))  # force / L
        self.swing = Form(bars, (1 / 6, first), (1 / 6, second), (1 / 6, first + second))  # mass
        self.shake = Form(len(problem.nodes), (1, at_nodes))  # the mass on each node
        self.springs = Form(len(held.spring_node), (1, spring_matrix(problem).T))  # stiffness


def added_masses(problem: Problem) -> Floats:
    """(N,) in kg."""
    lumped = np.zeros(len(problem.nodes))
    for node, mass in problem.rules.frequency.masses if problem.rules.frequency else ():
        lumped[node] += mass
    return lumped
