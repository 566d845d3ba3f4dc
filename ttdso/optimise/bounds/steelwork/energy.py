"""Strain energy in a linear model. Force² / (E A) is convex, so it lies above each of its tangents.

A row for each tangent would make every LP slow. Instead a bar's E A is shared out between the strains at
which the tangents meet, which takes a column for each and one row in all.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ttdso.model import Floats
from ttdso.optimise.bounds.steelwork.matrices import Matrices

STEP = 1.3  # between the strains of two tangents, which then fall short by 1.7% at most


def strain_ladder(least: float, most: float) -> Floats:
    return np.asarray(least * STEP ** np.arange(np.ceil(np.log(most / least) / np.log(STEP)) + 1))


def add_straining(
    model: Matrices, name: str, rigidity: sparse.sparray, strains: Floats
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Add the variable `name`. Returns what, times it, gives each force, and at most its force² / (E A).

    `rigidity @ x` is no less than each force's E A. Strains should be scaled to about 1, and it to match.
    """
    below = np.append(0.0, strains[:-1])
    # Past the last corner, force takes no more of the section, and its energy follows the last tangent.
    share = np.append(np.ones(len(strains)), 0.0)
    force, energy = np.append((below + strains) / 2, 1.0), np.append(below * strains, 2 * strains[-1])

    def by_force(pull: Floats, push: Floats) -> sparse.csr_array:
        return sparse.csr_array(sparse.kron(sparse.eye_array(rigidity.shape[0]), [np.append(pull, push)]))

    model.variable(name, 0.0, np.full(2 * len(share) * rigidity.shape[0], np.inf))
    model.rows(f"{name}_share", "<=", 0.0, None, x=-rigidity, **{name: by_force(share, share)})
    return by_force(force, -force), by_force(energy, energy)
