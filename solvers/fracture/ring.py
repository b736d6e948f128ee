"""The weight function of evenly spaced radial cracks in a plain tube.

The two surfaces are freed one Fourier mode at a time. With Phi = sum of phi[m] z^m and
Psi = sum of psi[m] z^(m-2), the traction's mode m on a circle of radius R is
(1 - m) phi[m] R^m + phi[-m] R^-m - psi[m] R^(m-2).
"""

import math
from functools import lru_cache

import numpy as np

from geometry.cracks import PLAIN_REACH
from geometry.curves import Reals
from solvers.fracture.dislocations import Kernel, grids, half_plane
from solvers.problem import SolverError
from solvers.tube import Tube

_MAX_MODES, _AT_ONCE = 400_000, 2000


@lru_cache(maxsize=64)
def ring_kernel(tube: Tube, count: int, from_bore: bool) -> Kernel:
    a, b = tube.bore_radius, tube.outer_radius
    mouth, sense = (a, 1) if from_bore else (b, -1)
    scale = min(mouth, b - a, 2 * math.pi * mouth / count)
    targets, sources = grids(0.005 * scale, PLAIN_REACH * (b - a), 22)
    x, s = targets.depths[:, None], sources.depths
    r, at = (mouth + sense * x) / a, (mouth + sense * s) / a
    modes = math.ceil(9 * mouth / targets.first / count)
    if modes > _MAX_MODES:
        raise SolverError("The wall is too thin for the series of its cracks.")
    stress = _first_modes(r, at, b / a, count)
    for first in range(1 + (count == 1), modes, _AT_ONCE):
        orders = count * np.arange(first, min(first + _AT_ONCE, modes), dtype=np.float64)
        stress += _later_modes(r, at, orders[:, None], b / a, count / 2)
    if count == 1 and from_bore:
        stress -= _slit_ring(r, b / a)
    extra = sense * stress / a + 1 / (x - s) - half_plane(x, s)

    def neighbours(x: Reals, s: Reals) -> Reals:
        return sense * _unbounded(mouth + sense * x, mouth + sense * s, count) - 1 / (x - s)

    return Kernel(targets, sources, extra[None, None], neighbours if count > 1 else None)


def _unbounded(r: Reals, s: Reals, count: int) -> Reals:
    """Hoop stress at radius r, from opening dislocations at radius s on two or more cracks."""
    pole, inner = -1 / np.expm1(np.minimum(count * np.log(s / r), 600)), s / r**2
    simple = (pole - 1) / s + pole * inner
    return np.asarray(count * (simple + count / 2 * pole * (pole - 1) * (inner - 1 / s)))


def _slit_ring(r: Reals, k: float) -> Reals:
    """Hoop stress from a dislocation in the bore, where a single bore crack's cut ends."""
    return (1 - 3 * r**2 / (1 + k**2) + k**2 / (1 + k**2) / r**2) / r


def _first_modes(r: Reals, s: Reals, k: float, count: int) -> Reals:
    """Hoop stress that cancels the dislocations' traction on radii of 1 and k."""
    half = count / 2
    # Mode 0 is an even pressure on each surface.
    inner, outer = -2 * half / s, -2 * half * s / k**2
    swing = (inner - outer) * k**2 / (k**2 - 1)
    stress: Reals = swing - inner + swing / r**2
    if count == 1:  # mode 1 has no resultant, which leaves two terms
        inner, outer = -half / s**2, half * (2 - 3 * s**2 / k**2) / k
        rising = (inner - outer * k**3) / (k**4 - 1)
        stress = stress + 3 * rising * r + (inner + rising) / r**3
    return np.asarray(stress)


def _later_modes(r: Reals, s: Reals, m: Reals, k: float, half: float) -> Reals:
    """The same for the modes `m`, of 2 and more. `half` is half the count of cracks."""
    low, high, q = s**-m, (s / k) ** m, k**-m
    # The dislocations' traction in the modes +m and -m, on the bore and on the outside.
    bore_plus, bore_minus = half * low * (m - 1) * (1 / s - s) + half * low * s, -half * low / s
    rim_plus = half * high / s
    rim_minus = half * high * ((1 + m) * (1 / s - s / k**2) - s / k**2)
    # Taking out psi[m] and psi[-m] leaves two equations for phi[m] k^m and phi[-m].
    one, two = k**2 * q * rim_plus - bore_plus, k**2 * rim_minus - q * bore_minus
    a11, a12 = (1 - m) * q * (1 - k**2), 1 - k**2 * q**2
    a21, a22 = q**2 - k**2, (1 + m) * q * (1 - k**2)
    determinant = a11 * a22 - a12 * a21
    rising, falling = (one * a22 - two * a12) / determinant, (two * a11 - one * a21) / determinant
    psi_rising = (1 - m) * rising + q * falling + rim_plus
    psi_falling = (1 + m) * falling + q * rising + bore_minus
    up, down = (r / k) ** m.T, r**-m.T
    stress = up @ ((2 + m) * rising) + (up @ psi_rising) * (k / r) ** 2
    return np.asarray(stress + down @ ((2 - m) * falling) + (down @ psi_falling) / r**2)
