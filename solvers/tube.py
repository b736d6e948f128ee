"""Closed forms for a plain tube. Equation numbers are those of Koh and Stephens 1992."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from geometry.curves import Reals

Criterion = Literal["tresca", "mises"]


def flow_stress(yield_strength: float, criterion: Criterion) -> float:
    """Hoop less radial stress in metal that is yielding."""
    return yield_strength * (2 / math.sqrt(3) if criterion == "mises" else 1)


def saw_cut_angle(flow: float, elastic_modulus: float) -> float:
    """Degrees by which a fully overstrained ring springs open when it is slit (eq. 3.22)."""
    return math.degrees(4 * math.pi * flow / elastic_modulus)


@dataclass(frozen=True)
class Tube:
    bore_radius: float
    outer_radius: float

    def yielded_radius(self, overstrain: float) -> float:
        """Outer limit of yielding, for an overstrain in percent of the wall."""
        share = overstrain / 100
        return (1 - share) * self.bore_radius + share * self.outer_radius

    def lame(self, pressure: float, r: Reals) -> tuple[Reals, Reals]:
        """Radial and hoop stress under internal pressure (eqs. 3.1 and 3.2)."""
        a, b = self.bore_radius, self.outer_radius
        mean = pressure * a**2 / (b**2 - a**2)
        swing = (mean * b**2) / r**2
        return mean - swing, mean + swing

    def autofrettage_pressure(self, flow: float, yielded: float) -> float:
        """Pressure that yields the wall out to a radius (eq. 3.13)."""
        a, b = self.bore_radius, self.outer_radius
        return flow * (math.log(yielded / a) + (1 - (yielded / b) ** 2) / 2)

    def residual(self, flow: float, yielded: float, r: Reals) -> tuple[Reals, Reals]:
        """Radial and hoop stress left by ideal autofrettage and elastic unloading (eq. 3.18)."""
        radial, hoop = self.lame(-self.autofrettage_pressure(flow, yielded), r)
        mean = flow * (
            (yielded / self.outer_radius) ** 2 / 2 + np.log(np.minimum(r / yielded, 1.0))
        )
        swing = flow / 2 * np.minimum(yielded / r, 1.0) ** 2
        return radial + mean - swing, hoop + mean + swing

    def hoop_stresses(
        self, pressure: float, flow: float, yielded: float, r: float
    ) -> tuple[float, float]:
        """Hoop stress at one radius, from the pressure and from autofrettage."""
        radius = np.array(r)
        yielded = min(yielded, self.outer_radius)
        residual = self.residual(flow, yielded, radius)[1] if yielded > self.bore_radius else 0
        return float(self.lame(pressure, radius)[1]), float(residual)

    def saw_cut(self, r: Reals, hoop: Reals, modulus: float) -> tuple[float, Reals]:
        """Degrees by which a thin ring opens when it is slit, and the hoop stress that this adds.

        The cut frees only the moment of the stress, whose field is that of full ideal overstrain.
        """
        bending = self.residual(1.0, self.outer_radius, r)[1]
        flow = float(np.trapezoid(hoop * r, r) / np.trapezoid(bending * r, r))
        return saw_cut_angle(flow, modulus), -flow * bending
