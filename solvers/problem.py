"""What the fast and the reference solver are both asked, and what both answer."""

import math
from dataclasses import dataclass
from typing import Literal, Protocol

from geometry.curves import Points, Reals
from geometry.section import Section


class SolverError(RuntimeError):
    """The solver cannot give a trustworthy answer for this design."""


@dataclass(frozen=True)
class Residual:
    """Ideal autofrettage, as the thermal analogy of Koh and Stephens 1992, section 3.2.2.3.

    `machined` keeps the plain tube's logarithmic strain, as a notch cut afterwards does.
    `conduction` solves for that strain as heat flow in the notched section, as they did.
    """

    flow_stress: float
    yielded_radius: float
    field: Literal["machined", "conduction"] = "machined"

    def conducts(self, section: Section) -> bool:
        """Whether the notch changes the strain: the two fields agree until yielding reaches it."""
        return self.field == "conduction" and self.yielded_radius > section.floor_radius


@dataclass(frozen=True)
class SurfaceStress:
    """Stress along the free surface of the notch, which is its only principal stress in plane."""

    points: Points
    hollowness: Reals  #: curvature in 1/mm, positive in a hollow
    per_load: Reals  #: under 1 MPa in the bore, or 1 kN on a specimen
    residual: Reals

    def peak(self, pressure: float, *, residual: bool = True) -> float:
        stress = pressure * self.per_load + (self.residual if residual else 0)
        return max(float(stress.max()), 0.0)


class Solver(Protocol):
    def surface_stress(self, section: Section, residual: Residual | None) -> SurfaceStress:
        """Stress on the notch under pressure and after autofrettage. Neither depends on E or nu."""

    def key_stress(self, section: Section, poisson_ratio: float) -> float:
        """Largest von Mises stress on a relief, with 1 MPa on one wall of each notch.

        The bore is held.
        """


def surface_mises(stress: float, poisson_ratio: float) -> float:
    """Von Mises stress on a free surface in plane strain."""
    return abs(stress) * math.sqrt(1 - poisson_ratio + poisson_ratio**2)
