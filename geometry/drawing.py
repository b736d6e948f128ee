"""Dimensioned views of a shape, for a DXF file and for pictures."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geometry.cross_bore import Drilled
from geometry.curves import Arc, Curve, Line, Points, Reals
from geometry.section import Section

_DENSE = np.linspace(0, 1, 1025)


class Oval(NamedTuple):
    """A whole ellipse, by its semi-axes along x and y."""

    center: complex
    x: float
    y: float

    def trace(self, t: Reals) -> tuple[Points]:
        return (self.center + self.x * np.cos(math.tau * t) + 1j * self.y * np.sin(math.tau * t),)


Layers = dict[str, list[Curve | Oval]]


class Dimension(NamedTuple):
    """The distance from `start` to `end` along a direction, on a line through `through`."""

    start: complex
    end: complex
    direction: complex
    through: complex
    prefix: str = ""

    @property
    def value(self) -> float:
        return abs(((self.end - self.start) / self.direction).real)

    @property
    def feet(self) -> tuple[complex, complex]:
        first, second = (
            self.through + self.direction * ((point - self.through) / self.direction).real
            for point in (self.start, self.end)
        )
        return first, second


class Radius(NamedTuple):
    center: complex
    point: complex
    label: complex  #: where its text stands in a picture
    suffix: str = ""

    def beyond(self, distance: float) -> complex:
        """A point outside the curve, which is the side where CAD writes a radius."""
        return self.point + distance * (self.point - self.center) / abs(self.point - self.center)


@dataclass(frozen=True)
class View:
    title: str
    layers: Layers
    dimensions: list[Dimension]
    radii: list[Radius]
    gap: float  #: between a shape and its dimensions, which sets the size of their text

    @property
    def corners(self) -> tuple[complex, complex]:
        """Of a box round all of it."""
        curves = (curve for layer in self.layers.values() for curve in layer)
        marks = [p for d in self.dimensions for p in d.feet] + [r.label for r in self.radii]
        marks += [radius.beyond(2 * self.gap) for radius in self.radii]
        points = np.concatenate([*(curve.trace(_DENSE[::16])[0] for curve in curves), marks])
        x, y, margin = points.real, points.imag, self.gap * (1 + 1j)
        return complex(x.min(), y.min()) - margin, complex(x.max(), y.max()) + margin


def views(shape: Section | Drilled) -> list[View]:
    """The tube's section, and then the details of its cut."""
    if isinstance(shape, Drilled):
        return [_drilled(shape), _hole_from_outside(shape), _hole_along_tube(shape)]
    layers: Layers = {"OUTLINE": [*shape.outline()]}
    whole = _ring(shape.bore_radius, shape.outer_radius, layers)
    return [whole, _groove(shape)] if shape.notch else [whole]


def _ring(a: float, b: float, layers: Layers) -> View:
    gap = b / 8
    axes: list[Curve | Oval] = [Line(-1.05 * b * way, 1.05 * b * way) for way in (1 + 0j, 1j)]
    diameters = [
        Dimension(-1j * r, 1j * r, 1j, complex(-b - i * gap), "Ø") for i, r in ((1.5, a), (2.7, b))
    ]
    all_layers: Layers = {"BORE": [Arc(0, a, 0, math.tau)], **layers, "CENTRE": axes}
    return View("Section", all_layers, diameters, [], gap)


def _groove(section: Section) -> View:
    """The cutter's profile is the whole groove's, closed across its mouth."""
    profile, corner = section.groove(), section.corner
    foot, lip = section.curves("wall")[0].ends()
    floor, top = complex(section.floor_radius), complex(section.outer_radius)
    relief = section.curves("relief")
    points = np.concatenate([curve.trace(_DENSE)[0] for curve in relief])
    tip = complex(points[((points - corner.point) / corner.along).real.argmax()])
    side, bottom = max(tip.imag, lip.imag), min(points.real.min(), floor.real)
    gap = max(2 * side, top.real - bottom) / 14
    dimensions = [
        Dimension(lip.conjugate(), lip, 1j, top + gap),
        Dimension(floor, top, 1, 1j * (side + 3.2 * gap)),
        Dimension(foot.conjugate(), lip.conjugate(), 1, -1j * (side + gap)),
    ]
    if ((tip - corner.point) / corner.along).real > 1e-6 * side:  # it undercuts the wall
        low, high, far = (point.conjugate() for point in (corner.point, foot, tip))
        along, up = corner.along.conjugate(), corner.up.conjugate()
        dimensions += [
            Dimension(high if not corner.tilt else low, far, along, low - gap * up),
            Dimension(relief[0].ends()[0].conjugate(), high, up, far + 2.2 * gap * along),
        ]
    tightest = min(relief, key=lambda curve: float(curve.curvature(_DENSE).min()))
    bends = tightest.curvature(_DENSE)
    level = np.flatnonzero(bends <= bends.min() * (1 - 1e-9))
    point, heading = (complex(z[0]) for z in tightest.trace(_DENSE[level[[len(level) // 2]]]))
    inward = -1j * heading / abs(heading)
    center = point + section.min_radius * inward
    suffix = "" if isinstance(tightest, Arc) else " min"
    radii = [Radius(center, point, center + 1.5 * gap * inward, suffix)]
    layers: Layers = {
        "CUTTER": [*profile, Line(lip, lip.conjugate())],
        "CENTRE": [Line(floor - gap / 2, top + gap / 2)],
    }
    return View("Cutter's profile", layers, dimensions, radii, gap)


def _drilled(tube: Drilled) -> View:
    """Through the holes, with no blend."""
    a, b = tube.bore_radius, tube.outer_radius
    walls: list[Curve | Oval] = [
        Line(*(complex(math.sqrt(r**2 - y**2), y) for r in (a, b))).turned(2 * i * tube.half_pitch)
        for i in range(tube.count)
        for y in (tube.hoop_radius, -tube.hoop_radius)
    ]
    return _ring(a, b, {"OUTLINE": [Arc(0, b, 0, math.tau)], "HOLE": walls})


def _hole_from_outside(tube: Drilled) -> View:
    x, y = tube.axial_radius, tube.hoop_radius
    gap = max(x, y) / 3
    dimensions = [
        Dimension(-x, x, 1, -1j * (y + gap)),
        Dimension(-1j * y, 1j * y, 1j, -x - gap),
    ]
    layers: Layers = {
        "HOLE": [Oval(0, x, y)],
        "CENTRE": [Line(complex(-x - gap / 2), complex(x + gap / 2))],
    }
    return View("Hole, over the tube's axis", layers, dimensions, [], gap)


def _hole_along_tube(tube: Drilled) -> View:
    """In this plane the bore is straight, so the blend is a quarter of a circle."""
    a, b, half, blend = tube.bore_radius, tube.outer_radius, tube.axial_radius, tube.blend
    center, gap = complex(a + blend, half + blend), max(b - a, 2 * (half + blend)) / 14
    side: list[Curve] = [Arc(center, blend, math.pi, math.pi / 2)] if blend else []
    side.append(Line(complex(a + blend, half), complex(b, half)))
    low, high = side[0].ends()[0], side[-1].ends()[1]
    profile: list[Curve | Oval] = [Line(low.conjugate(), low), *side, Line(high, high.conjugate())]
    profile += [curve.mirrored() for curve in reversed(side)]
    dimensions = [
        Dimension(high.conjugate(), high, 1j, b + gap),
        Dimension(low.conjugate(), high.conjugate(), 1, low.conjugate() - 1j * gap),
    ]
    slant = cmath.rect(1, math.pi / 4)
    radii = [Radius(center, center - blend * slant, center + 1.5 * gap * slant)] if blend else []
    layers: Layers = {
        "CUTTER": profile,
        "CENTRE": [Line(complex(a - gap / 2), complex(b + gap / 2))],
    }
    return View("Cutter's profile, along the tube", layers, dimensions, radii, gap)
