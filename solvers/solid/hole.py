"""Elastic stress all over a cross-bore."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from geometry.cross_bore import Drilled
from geometry.curves import Reals
from solvers.solid.cut import Elastic, radii
from solvers.solid.drilled import drilled_cut
from solvers.solid.tensors import mises, signed_mises


@lru_cache(maxsize=1)
def elastic_hole(tube: Drilled, poisson_ratio: float, fineness: float) -> Elastic:
    """The last one is kept, factorized, so another pressure or overstrain costs almost nothing."""
    return Elastic(drilled_cut(tube, fineness), poisson_ratio)


@dataclass(frozen=True)
class HoleStress:
    """At gauges on the hole, in their own axes: under 1 MPa, and from autofrettage."""

    points: Reals
    hollowness: Reals
    per_load: Reals
    residual: Reals

    @cached_property
    def radii(self) -> Reals:
        return radii(self.points)

    def principal(self, pressure: float, *, residual: bool = True) -> Reals:
        """The larger principal stress in the surface."""
        stress = pressure * self.per_load + self.residual * residual
        mean, half = (stress[:, 0] + stress[:, 1]) / 2, (stress[:, 0] - stress[:, 1]) / 2
        return np.asarray(mean + np.hypot(half, stress[:, 5] / 2**0.5))

    def peak(self, pressure: float, *, residual: bool = True) -> float:
        return max(float(self.principal(pressure, residual=residual).max()), 0.0)

    def equivalent(self, pressure: float) -> tuple[Reals, Reals]:
        """A uniaxial stress per MPa, and one at no load, with the von Mises range of the real
        cycle and its signed von Mises stress at this pressure.
        """
        per_load = mises(self.per_load)
        top = signed_mises(pressure * self.per_load + self.residual, self.per_load)
        return per_load, top - pressure * per_load
