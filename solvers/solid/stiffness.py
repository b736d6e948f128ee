"""A body's stiffness, factorized by CHOLMOD. benchmarks/linear_solvers.py compares others."""

from collections.abc import Callable
from typing import Any

import numpy as np
from cvxopt import cholmod, matrix, spmatrix
from scipy import sparse

from geometry.curves import Reals
from solvers.problem import SolverError
from solvers.solid.body import Body

#: The most unknowns, which take about 3 GB when the body yields.
MAX_UNKNOWNS = 100_000
_HOLD = 1e4


def check_size(unknowns: int) -> None:
    if unknowns > MAX_UNKNOWNS:
        raise SolverError(
            f"The mesh would have {unknowns:,} unknowns, and the limit is {MAX_UNKNOWNS:,}. "
            "A larger or rounder hole needs fewer, and so does a larger blend, or none."
        )


class Stiffness:
    """Factors last until the next are made. The order of elimination is found only once."""

    def __init__(self, body: Body, modulus: float) -> None:
        stiffest = np.einsum("cqij,cqij,cq->cj", body.strain, body.strain, body.weights).max()
        #: Stiff springs, which hold the body on its planes of symmetry.
        self.springs: Any = body.held.T @ body.held * (_HOLD * modulus * stiffest)
        self._held = sparse.tril(self.springs, format="coo")
        self._pairs = first, second = np.triu_indices(body.unknowns.shape[1])
        own = body.unknowns.astype(np.int32)
        one, other = own[:, first], own[:, second]
        rows = np.append(np.maximum(one, other), self._held.row)
        self._places = rows, np.append(np.minimum(one, other), self._held.col)
        self._matrix: Any = None

    def factorize(self, matrices: Reals) -> Callable[[Reals], Reals]:
        """Raises `ArithmeticError` if the body has no stiffness against some motion."""
        values = np.append(matrices[:, *self._pairs], self._held.data)
        lower = sparse.csc_array((values, self._places)).tocoo()
        if self._matrix is None:
            self._matrix = spmatrix(lower.data, lower.row.astype(int), lower.col.astype(int))
            self._factors = cholmod.symbolic(self._matrix)
        self._matrix.V = matrix(lower.data)
        cholmod.numeric(self._matrix, self._factors)
        return self._solve

    def _solve(self, forces: Reals) -> Reals:
        moved = matrix(forces)
        cholmod.solve(self._factors, moved)
        return np.array(moved)[:, 0]
