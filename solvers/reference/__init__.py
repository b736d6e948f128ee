"""The reference solver: a new gmsh mesh for each design, and scikit-fem in plane strain."""

from solvers.reference.solver import ReferenceSolver

__all__ = ["ReferenceSolver"]
