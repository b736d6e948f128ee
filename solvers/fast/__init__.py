"""The fast solver: a boundary integral equation on the exact outline, with no mesh.

docs/theory.md derives it.
"""

from solvers.fast.solver import FastSolver, MovingSolver

__all__ = ["FastSolver", "MovingSolver"]
