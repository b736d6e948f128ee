"""Where to cut the outline first: finely at tight bends, thin metal and sudden changes."""

import cmath
import math
from functools import cache
from itertools import pairwise

import numpy as np

from geometry.curves import Curve, Reals
from geometry.section import Section
from solvers.fast.panels import Resolution


@cache
def _parameters(part: str, count: int) -> Reals:
    """Floors, walls and lands may be thousands of times longer than the relief beside them."""
    even = np.linspace(0, 1, count)
    from_start = np.expm1(9 * even) / math.expm1(9)
    at_both_ends = (1 + np.tanh(8 * even - 4) / math.tanh(4)) / 2
    if part == "relief":
        return even
    return {"floor": 1 - from_start[::-1], "wall": at_both_ends, "outside": from_start}[part]


class Survey:
    """The outline's curvature and clearances, at `count` samples on each edge."""

    def __init__(self, section: Section, count: int) -> None:
        self.section, self.count = section, count
        self.t = [_parameters(part, count) for part, _ in section.edges]
        curves = [(curve, t) for (_, curve), t in zip(section.edges, self.t, strict=True)]
        points = np.concatenate([curve.trace(t)[0] for curve, t in curves])
        self.bend = np.concatenate([curve.curvature(t) for curve, t in curves])
        self.radii, self.steps = np.abs(points), np.abs(points[1:] - points[:-1])
        self.along = along = np.zeros(len(points))
        self.steps.cumsum(out=along[1:])

        # Two places face each other if the way round the outline is much longer than across.
        across = np.abs(points[::2, None] - points) + 1e-9 * section.outer_radius
        detour = np.abs(along[::2, None] - along) / across
        across[detour < 1.6] = np.inf
        self.gaps = np.minimum(across.min(axis=0), self.radii - section.bore_radius)
        #: The largest ratio of length to thickness of a lip, a tooth or a slot.
        self.slenderness = float(detour.max()) / 2
        sides = slice(count if section.edges[0].part == "floor" else 1, -count)
        mirror = np.maximum(points[sides].imag, 0.15 * along[sides])
        if section.count > 2:
            tooth = -(points[sides] * cmath.rect(1, -section.half_pitch)).imag
            mirror = np.minimum(mirror, tooth)
            height = (along[-count] - along[sides]) / tooth
            self.slenderness = max(self.slenderness, float(height.max()) / 2)
        np.minimum(self.gaps[sides], 2 * mirror, out=self.gaps[sides])

    def cuts(
        self, resolution: Resolution, *, kink: float | None = None, key: bool = False
    ) -> list[Reals]:
        """Limits of the panels on each edge.

        Panels end where the outline crosses the radius `kink`, at which the load is not smooth.
        With `key`, they shrink toward the ends of the wall, where the key's pressure stops.
        """
        count, edges = self.count, self.section.edges
        density = np.maximum(np.abs(self.bend) / resolution.turn, 1 / (resolution.gap * self.gaps))
        foot, lip = len(density) - 2 * count, len(density) - count
        for joint in range(count, foot, count):
            jump = abs(self.bend[joint] - self.bend[joint - 1]) / resolution.joint
            density[joint] = max(density[joint], jump)
        wall = self.along[lip] - self.along[foot]
        density[lip] = max(density[lip], 1 / (resolution.lip * wall))
        if key:
            # Where a pressure stops, the rotation has a logarithm unless the corner is square.
            for corner, edge, end in ((foot, edges[-3], 1.0), (lip, edges[-1], 0.0)):
                heading = edge.curve.trace(np.array([end]))[1][0]
                skew = abs(heading.real) / abs(heading)
                local = max(density[corner - 1], density[corner], 1 / wall)
                density[corner] = local * (1 + 230 * skew)

        size, slope = 1 / density, resolution.growth * self.along
        size = np.minimum(
            np.minimum.accumulate(size - slope) + slope,
            np.minimum.accumulate((size + slope)[::-1])[::-1] - slope,
        )
        # The integral of 1 / size, which is exact where the size grows steadily.
        gain = size[1:] / size[:-1] - (1 - 1e-9)
        tally = np.zeros(len(size))
        (self.steps / size[:-1] * np.log1p(gain) / gain).cumsum(out=tally[1:])
        cuts = []
        for i, ((_, curve), t) in enumerate(zip(edges, self.t, strict=True)):
            own = slice(i * count, (i + 1) * count)
            marks = [float(tally[own.start]), float(tally[own.stop - 1])]
            if kink:
                stops = _crossings(curve, t, self.radii[own] - kink, kink)
                marks[1:1] = np.interp(stops, t, tally[own]).tolist()
            cuts.append(_divide(marks, tally[own], t))
        return cuts


def _crossings(curve: Curve, t: Reals, excess: Reals, radius: float) -> list[float]:
    """Parameters, clear of the curve's ends, at which it crosses a circle about the axis."""
    found = []
    for i in np.flatnonzero(excess[1:] * excess[:-1] < 0):
        fine = np.linspace(t[i], t[i + 1], 17)
        rising = (np.abs(curve.trace(fine)[0]) - radius) * np.sign(excess[i + 1])
        found.append(float(np.interp(0, rising, fine)))
    return [s for s in found if 2e-3 < s < 1 - 2e-3]


def _divide(marks: list[float], tally: Reals, t: Reals) -> Reals:
    """Cut between the marks into whole numbers of panels, evenly by the running `tally`."""
    levels = []
    for low, high in pairwise(marks):
        count = max(1, math.ceil(high - low - 0.1))
        levels += [low + (high - low) * i / count for i in range(count)]
    return np.interp([*levels, marks[-1]], tally, t)
