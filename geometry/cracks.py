"""Straight lines along which cracks grow through a section."""

import cmath
from dataclasses import dataclass
from typing import Literal

import numpy as np

from geometry.curves import Points, Reals
from geometry.section import Section

#: The share of the metal ahead of it that a crack is followed through, with and without notches.
REACH, PLAIN_REACH = 0.8, 0.9


@dataclass(frozen=True)
class Crack:
    """`count` like cracks, evenly spaced round the axis. No solver follows one past its `reach`."""

    site: Literal["bore", "outer", "notch"]
    mouth: complex
    heading: complex
    count: int
    reach: float

    def at(self, depths: Reals) -> Points:
        return self.mouth + self.heading * depths.astype(np.complex128)


def radial_reach(section: Section) -> float:
    return (REACH if section.notch else PLAIN_REACH) * (section.floor_radius - section.bore_radius)


def bore_crack(section: Section, count: int, angle: float = 0.0) -> Crack:
    outward = cmath.rect(1, angle)
    return Crack("bore", section.bore_radius * outward, outward, count, radial_reach(section))


def outer_crack(section: Section, count: int) -> Crack:
    return Crack("outer", complex(section.outer_radius), -1 + 0j, count, radial_reach(section))


def notch_crack(section: Section, near: complex) -> Crack:
    """One crack in each notch, square to the surface at its nearest point to `near`."""
    feet = (curve.nearest(near) for part, curve in section.edges if part != "outside")
    mouth, tangent = min(feet, key=lambda foot: abs(foot[0] - near))
    heading = 1j * tangent / abs(tangent)
    # A slanting crack may head for another surface, and must stop well short of it.
    depths = np.linspace(0.02, 1, 50) * REACH * (abs(mouth) - section.bore_radius)
    tips = section.folded(mouth + heading * depths)
    t = np.linspace(0, 1, 65)
    outline = np.concatenate([curve.trace(t)[0] for _, curve in section.edges])
    close = np.abs(tips[:, None] - outline).min(axis=1) < depths * (1 - REACH) / REACH
    reach = depths[max(int(close.argmax()) - 1, 0) if close.any() else -1]
    return Crack("notch", mouth, heading, section.count, float(reach))
