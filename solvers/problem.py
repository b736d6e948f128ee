"""What the fast and the reference solver are both asked, and what both answer."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from geometry.cracks import Crack
from geometry.curves import Points, Reals
from geometry.section import Section
from solvers.tube import Tube


class SolverError(RuntimeError):
    """The solver cannot give a trustworthy answer for this design."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Residual stress in a plain tube, from the bore out to the yielded radius."""

    radii: Reals
    radial: Reals
    hoop: Reals
    axial: Reals
    pressure: float  #: the autofrettage pressure
    bore_strain: float  #: the plastic strain at the bore under that pressure


@dataclass(frozen=True)
class Residual:
    """What autofrettage leaves: a `profile`, or else the ideal stress.

    `machined` keeps the plain tube's plastic strain, as a notch cut afterwards does. `conduction`
    solves for the ideal strain as heat flow in the notched section, as Koh and Stephens 1992 did.
    """

    flow_stress: float
    yielded_radius: float
    field: Literal["machined", "conduction"] = "machined"
    profile: Profile | None = None

    def stresses(self, section: Section, r: Reals) -> tuple[Reals, Reals]:
        """Radial and hoop stress in the tube without its notches."""
        tube = Tube(section.bore_radius, section.outer_radius)
        if not (table := self.profile):
            return tube.residual(self.flow_stress, self.yielded_radius, r)
        # Outside the yielded radius, the sum of the two is level and their difference is Lame's.
        fall = (
            (table.hoop[-1] - table.radial[-1]) / 2 * (1 - np.minimum(table.radii[-1] / r, 1) ** 2)
        )
        return np.interp(r, table.radii, table.radial) + fall, np.interp(
            r, table.radii, table.hoop
        ) - fall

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

    def summit(self, near: complex, height: Callable[["SurfaceStress"], Reals]) -> complex:
        """Where a height is greatest, between the few points round the highest one."""
        own = np.argsort(np.abs(self.points - near))[:6]
        few = SurfaceStress(*(values[own] for values in vars(self).values()))
        offsets = few.points - few.points[0]
        along = (offsets / offsets[-1]).real
        fit = np.linalg.pinv(np.vander(along, 3))
        bend, slope, _ = fit @ height(few)
        top = np.clip(-slope / (2 * bend), along.min() / 2, along.max() / 2) if bend < 0 else 0.0
        return complex(np.polyval(fit @ few.points, top))


@dataclass(frozen=True)
class Intensity:
    """A crack under two loads, a row each: 1 MPa in the bore, and the residual stress.

    Where a crack also slides, the pressure's K is that of equal energy, and the residual K is its
    part along the pressure's.
    """

    depths: Reals
    k: Reals  #: in MPa√m
    along: Reals  #: places on the crack's line, from its mouth
    stress: Reals  #: across the line there, with no crack


class Solver(Protocol):
    @property
    def fineness(self) -> float:
        """How many times the usual number of elements a solid is given, in each direction."""

    def surface_stress(self, section: Section, residual: Residual | None) -> SurfaceStress:
        """Stress on the notch under pressure and after autofrettage. Neither depends on E or nu."""

    def bore_stress(self, section: Section, residual: Residual | None) -> SurfaceStress:
        """Hoop stress round the bore of a notched section."""

    def intensity(
        self, section: Section, residual: Residual | None, crack: Crack, depths: Reals
    ) -> Intensity:
        """Stress intensity at rising depths, none beyond the crack's reach."""

    def key_stress(self, section: Section, poisson_ratio: float) -> Reals:
        """Von Mises stress at points of a relief, with 1 MPa on one wall of each notch.

        The bore is held.
        """


def surface_mises(stress: Reals, poisson_ratio: float) -> Reals:
    """Von Mises stress on a free surface in plane strain."""
    return np.abs(stress) * math.sqrt(1 - poisson_ratio + poisson_ratio**2)
