"""K after any ideal overstrain, from a few solved cases: Pu and Hussain (1981), and Parker (1981).

As in those reports, the bore's radius is 1 and the outside's is b. K is over sqrt(pi c).
"""

import math
from dataclasses import dataclass

import numpy as np

from solvers.tube import Tube

#: Pu and Hussain's correction is for a crack no further past the yielded radius than this share
#: of the wall. It is 6 % off there for two cracks, and worse for many.
FURTHEST_PAST = 0.1


def _p1(b: float, yielded: float) -> float:
    """Their eq. 5."""
    return b**2 / (b**2 - 1) * (1 - (yielded / b) ** 2 + 2 * math.log(yielded))


@dataclass(frozen=True)
class Functionals:
    """K of bore cracks with 1, 1 / r^2 and log r on their faces (Pu and Hussain, eqs. 17 to 19)."""

    b: float
    depth: float
    even: float
    inverse_square: float
    logarithmic: float

    @classmethod
    def from_cases(
        cls, b: float, depth: float, tension: float, pressure: float, overstrain: float
    ) -> "Functionals":
        """From K under unit tension outside, unit pressure in the bore alone, and full overstrain
        at a unit yield strength (eqs. 22, 23 and 16).
        """
        even, p1 = tension - pressure, _p1(b, b)
        inverse_square = tension * (b**2 - 1) / b**2 - even
        logarithmic = (math.sqrt(3) * overstrain - (2 - p1) * even + p1 * inverse_square) / 2
        return cls(b, depth, even, inverse_square, logarithmic)

    def residual(self, overstrain: float) -> float:
        """K for a unit yield strength and von Mises' criterion (eqs. 24 to 28)."""
        yielded, c = Tube(1, self.b).yielded_radius(overstrain), self.depth
        p1, past = _p1(self.b, yielded), max(1 + c - yielded, 0)
        if past > FURTHEST_PAST * (self.b - 1) * (1 + 1e-9):
            raise ValueError("The crack is too far past the yielded radius for Pu and Hussain.")
        k = (2 - p1) * self.even - p1 * self.inverse_square + 2 * self.logarithmic
        # The stress that this leaves out beyond the yielded radius, on a parabolic opening.
        roots, weights = np.polynomial.legendre.leggauss(8)
        behind = past * ((1 + roots) / 2) ** 2
        r = 1 + c - behind
        missing = (yielded / r) ** 2 - 1 - 2 * np.log(r / yielded)
        k += math.sqrt(2 * past / c) / math.pi * float(weights @ (missing * (1 + behind / c)))
        return k / math.sqrt(3)


def by_load_relief(two_cracks: float, tension: float, tension_two_cracks: float) -> float:
    """K of many cracks from that of two, scaled as under tension outside (Pu and Hussain, eq. 12).

    For residual stress it is within 2 % up to 4 cracks, and over 10 % off for many deep ones.
    """
    return two_cracks * tension / tension_two_cracks


def parker_outer(b: float, overstrain: float, strength: float, depth: float) -> float:
    """K of outer cracks under pressure and overstrain, over that under pressure (his eq. 12).

    `strength` is Tresca's yield strength over the pressure.
    """
    tube = Tube(1, b)
    yielded = tube.yielded_radius(overstrain)
    if depth > b - yielded:
        raise ValueError(
            "Parker's factor holds only while the crack is outside the yielded radius."
        )
    pressure = tube.autofrettage_pressure(strength, yielded)
    return 1 + strength * (yielded / b) ** 2 * (b**2 - 1) / 2 - pressure


def parker_inner(b: float, overstrain: float, strength: float, depth: float) -> float:
    """K of bore cracks is this times that under pressure, plus that of full overstrain (eq. 20)."""
    yielded = Tube(1, b).yielded_radius(overstrain)
    if depth > yielded - 1:
        raise ValueError("Parker's factor holds only while the crack is inside the yielded radius.")
    return 1 + strength * (math.log(b / yielded) - (1 - (yielded / b) ** 2) / 2)
