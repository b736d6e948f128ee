"""A semi-elliptic crack, which grows at its deepest point and along the surface.

Newman and Raju (1981) give K in a plate under tension and bending. Those two cases fix weight
functions of the form of Shen and Glinka (1991), which then take the tube's own stress. Its
curvature is left out, which matters only to a deep crack.
"""

import math
from dataclasses import dataclass

import numpy as np

from geometry.curves import Reals
from solvers.fatigue.damage import UNLIMITED
from solvers.fracture.growth import Ending, Growth, Service

#: Their equations hold to this share of the wall, and were fitted to these depths over lengths.
DEEPEST, ASPECTS = 0.8, (0.1, 0.5)

_ROOTS, _WEIGHTS = (v / 2 for v in np.polynomial.legendre.leggauss(12))
_ROOTS += 0.5
#: Shares of the depth at which stress is taken, for the deepest point and for the surface.
_PLACES = np.array([1 - _ROOTS**2, _ROOTS**2])
_TERMS = _WEIGHTS * _ROOTS ** np.arange(4)[:, None]
_STEP = 0.3  # in the logarithm of the crack's area
_MAX_STEPS = 400


def newman_raju(aspect: float, share: float) -> tuple[Reals, Reals]:
    """K / (stress sqrt(pi depth)) under tension, and under bending, at the deepest point and the
    surface. `aspect` is depth over half length, up to 1, and `share` is depth over thickness.
    """
    third = 0.5 - 1 / (0.65 + aspect) + 14 * (1 - aspect) ** 24
    deepest = 1.13 - 0.09 * aspect + (0.89 / (0.2 + aspect) - 0.54) * share**2 + third * share**4
    deepest /= math.sqrt(1 + 1.464 * aspect**1.65)
    tension = np.array([deepest, deepest * (1.1 + 0.35 * share**2) * math.sqrt(aspect)])
    curve = 0.55 - 1.05 * aspect**0.75 + 0.47 * aspect**1.5
    fall = (1.22 + 0.12 * aspect - curve * share, 0.34 + 0.11 * aspect)
    return tension, tension * (1 - share * np.array(fall))


def _weight_functions() -> tuple[Reals, Reals]:
    """Each point's weights are fixed[point] + (K under 1, K under x / depth) @ free[point]."""
    fixed, free = [], []
    for places, scale, rule, value in (
        (_PLACES[0], 2 * math.sqrt(2) / math.pi, (0, 0, 1, 0), 3),
        (_PLACES[1], 4 / math.pi, (1, 1, 1, 1), 0),
    ):
        terms = scale * _TERMS
        rows = np.array([(1, 0, 0, 0), rule, terms.sum(axis=1), terms @ places])
        weights = np.linalg.inv(rows).T @ terms
        fixed.append(weights[0] + value * weights[1])
        free.append(weights[2:])
    return np.array(fixed), np.array(free)


_FIXED, _FREE = _weight_functions()


@dataclass(frozen=True)
class SurfaceCrack:
    """`stress` is on the faces, at the depths `along`: a row for 1 MPa, and the residual."""

    wall: float
    along: Reals
    stress: Reals

    def intensity(self, depth: float, length: float) -> Reals:
        """K by load, at the deepest point and at the surface."""
        share = depth / self.wall
        tension, bending = newman_raju(min(2 * depth / length, 1), share)
        ramp = (tension - bending) / (2 * share)
        weights = _FIXED + tension[:, None] * _FREE[:, 0] + ramp[:, None] * _FREE[:, 1]
        stress = np.array([np.interp(depth * _PLACES, self.along, row) for row in self.stress])
        return np.asarray((stress * weights).sum(axis=2) * math.sqrt(math.pi * depth / 1000))

    def grow(self, depth: float, length: float, collapse: float, service: Service) -> Growth:
        """`collapse` is the depth at which a crack of endless length would yield the ligament.

        The crack is never let become deeper than a semicircle, where the equations end.
        """
        endings: tuple[Ending, ...] = ("collapse", "fracture", "reach")

        def look(state: Reals) -> tuple[Reals | None, Reals]:
            """Slopes of log depth, log length and cycles; and the room left to each ending."""
            size = np.exp(state[:2])
            k = self.intensity(*size)
            lost = size[0] * size[1] / (size[1] + 2 * self.wall)
            room = np.array(
                [collapse - lost, service.margin(k).min(), DEEPEST * self.wall - size[0]]
            )
            deeper, longer = service.law.rate(k, service.duty) * (1, 2) / size
            if size[1] <= 2 * size[0] * (1 + 1e-9):
                longer = max(longer, deeper)
            total = deeper + longer
            return (np.array([deeper, longer, 1]) / total if total > 1e-30 else None), room

        states = [np.array([math.log(depth), math.log(length), 0.0])]
        slope, room = look(states[0])
        ending: Ending = endings[int((room <= 0).argmax())] if (room <= 0).any() else "arrest"
        while ending == "arrest" and slope is not None and states[-1][2] < UNLIMITED:
            # Kutta's third-order rule, in short steps at first, where most of the life is spent.
            step = _STEP * min(len(states) / 5, 1)
            middle = look(states[-1] + step / 2 * slope)[0]
            far = middle if middle is None else look(states[-1] + step * (2 * middle - slope))[0]
            if middle is None or far is None:
                break
            state = states[-1] + step / 6 * (slope + 4 * middle + far)
            state[1] = max(state[1], state[0] + math.log(2))
            before, (slope, room) = room, look(state)
            if (room <= 0).any():
                shares = np.where(room <= 0, before / (before - np.minimum(room, 0)), np.inf)
                ending = endings[int(shares.argmin())]
                state = states[-1] + shares.min() * (state - states[-1])
            states.append(state)
            if len(states) > _MAX_STEPS:  # it runs along the surface and gets no deeper
                break
        path = np.array(states)
        return Growth(np.exp(path[:, 0]), path[:, 2], ending, math.exp(path[-1, 1]))
