"""Stress from poles that repeat round a free bore of radius 1.

A pole at tau has Phi = A / (z - tau) and Psi = B / (z - tau) + A conj(tau) / (z - tau)^2. With
B = conj(A) it is a dislocation, and Cauchy's integrals round the outline are sums of them.
"""

import math
from typing import NamedTuple

import numpy as np

from geometry.curves import Points, Reals
from solvers.fast.equation import powers


class Field(NamedTuple):
    """Stress, with a row for each load and a column for each point."""

    mean: Reals  #: (sigma_x + sigma_y) / 2
    shear: Points  #: (sigma_y - sigma_x) / 2 - i tau_xy

    def traction(self, slant: Points | complex) -> Points:
        """Normal + i shear stress across a line on which conj(dz) / dz is `slant`."""
        return self.mean + slant * self.shear


def pole_field(tau: Points, a: Points, b: Points, z: Points, n: int) -> Field:
    """`a` and `b` have a row for each load. Every pole stands for n, evenly spaced."""
    lead, z_lead, shift = tau ** (n - 1), z ** (n - 1), 1 % n
    pole = 1 / (z_lead * z - (lead * tau)[:, None])
    double, a_lead, levered = pole * pole, n * a * lead, a * tau.conj()
    phi, slope = a_lead @ pole, (a_lead @ double) * (-n * z_lead)
    psi = (b * tau**shift + shift * levered) @ pole + (levered * (n * lead * tau**shift)) @ double
    psi *= n * z ** (n - 1 - shift)

    # The bore answers each term of their Taylor series with two falling powers.
    modes = math.ceil(18 / (n * math.log(np.abs(tau).min() * np.abs(z).min()))) + 1
    order = n * np.arange(modes)
    inverse = powers(tau**-n, modes).T
    taylor = (a * (-n / tau)) @ inverse
    first = ((order - 1) * (taylor + (n * levered) @ inverse) - (n * b * tau) @ inverse).conj()
    first[:, order < 2] = 0
    second = taylor.conj() + (1 + order) * first
    second[:, 0] = 2 * taylor[:, 0].real
    falling = powers(z**-n, modes)
    phi += first @ falling
    slope -= (order * first) @ falling / z
    psi += second @ falling / z**2
    return Field(2 * phi.real, (z.conj() * slope + psi).conj())
