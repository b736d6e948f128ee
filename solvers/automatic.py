"""The fast solver, with finite elements for any design that it cannot resolve."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from numpy.linalg import LinAlgError
from threadpoolctl import ThreadpoolController

from geometry.mesh import Sizing
from geometry.section import Section
from solvers.fast import FastSolver
from solvers.problem import Residual, Solver, SolverError, SurfaceStress

Answer = TypeVar("Answer")

#: The most by which the two meshes of a fallback may differ. The finer is about 3 times closer.
_AGREEMENT = 0.006


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def reference_pair() -> tuple[Solver, Solver]:
    """The reference solver on a mesh, and on one with elements half the size."""
    from solvers.reference import ReferenceSolver

    return ReferenceSolver(Sizing(1.0)), ReferenceSolver(Sizing(0.5))


class AutomaticSolver:
    def surface_stress(self, section: Section, residual: Residual | None) -> SurfaceStress:
        return _solve(
            lambda solver: solver.surface_stress(section, residual),
            lambda stress: (stress.peak(1.0, residual=False), stress.peak(0.0)),
        )

    def key_stress(self, section: Section, poisson_ratio: float) -> float:
        return _solve(lambda solver: solver.key_stress(section, poisson_ratio), lambda s: (s,))


def _solve(ask: Callable[[Solver], Answer], peaks: Callable[[Answer], tuple[float, ...]]) -> Answer:
    try:
        # Threads slow matrices this small, and would make the last digits depend on the machine.
        with _thread_pools().limit(limits=1):
            return ask(FastSolver())
    except (SolverError, LinAlgError) as error:
        coarse, fine = map(ask, reference_pair())
        for rough, close in zip(peaks(coarse), peaks(fine), strict=True):
            if not abs(rough - close) <= _AGREEMENT * close:
                raise SolverError(f"{error} Two finite-element meshes disagree on it.") from error
        return fine
