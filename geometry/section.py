"""The cross-section of a tube with evenly spaced notches."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from geometry.corner import SLIVER, Corner
from geometry.curves import Arc, Curve, Line, Points, Reals
from geometry.errors import ShapeError
from geometry.reliefs import Relief

Part = Literal["floor", "relief", "wall", "outside"]

#: Metal thinner than this share of the notch's depth counts as broken through.
THINNEST = 1e-3
_SAMPLES = np.linspace(0, 1, 129)


class Edge(NamedTuple):
    part: Part
    curve: Curve


@dataclass(frozen=True)
class Notch:
    """A slot with parallel walls, its depth measured from the outside at its middle."""

    depth: float
    width: float
    relief: Relief
    count: int = 1
    floor: Literal["flat", "arc"] = "flat"


@dataclass(frozen=True)
class Section:
    """A plain or notched ring. One that cannot exist raises `ShapeError` when it is made."""

    bore_radius: float
    outer_radius: float
    notch: Notch | None = None

    def __post_init__(self) -> None:
        if self.outer_radius <= self.bore_radius:
            raise ShapeError(
                "vessel.outer_radius",
                f"is {self.outer_radius:g} mm, but the bore's radius is {self.bore_radius:g} mm.",
                "Make the outer radius the larger of the two.",
            )
        if self.notch:
            self._check_relief(self.notch)

    @property
    def count(self) -> int:
        """How many times the section repeats around the axis. A plain ring is taken in quarters."""
        return self.notch.count if self.notch else 2

    @property
    def half_pitch(self) -> float:
        """Angle of the smallest sector that mirror symmetry allows."""
        return math.pi / self.count

    @property
    def floor_radius(self) -> float:
        """Least distance of the outline from the axis."""
        return self.outer_radius - (self.notch.depth if self.notch else 0)

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """The outline of that sector, from the middle of the floor, with the metal on its left."""
        if not self.notch:
            return (Edge("outside", Arc(0, self.outer_radius, 0, self.half_pitch)),)
        corner = self.corner
        relief = self.notch.relief.curves(corner)
        start, end = relief[0].ends()[0], relief[-1].ends()[1]
        lip_angle = math.asin(self.notch.width / 2 / self.outer_radius)
        lip = cmath.rect(self.outer_radius, lip_angle)
        if lip.real - end.real < THINNEST * self.notch.depth:
            raise self._relief_error(
                self.notch.relief.height_field,
                f"takes {end.real - corner.point.real:.3g} mm of the notch wall, "
                f"which is only {lip.real - corner.point.real:.3g} mm high.",
                "Narrow the relief or deepen the notch.",
            )
        floor: Curve = Line(complex(self.floor_radius), start)
        if self.notch.floor == "arc":
            floor = Arc(0, self.floor_radius, 0, cmath.phase(start))
        return (
            *([Edge("floor", floor)] if start.imag > SLIVER * self.notch.width else []),
            *(Edge("relief", curve) for curve in relief),
            Edge("wall", Line(end, lip)),
            Edge("outside", Arc(0, self.outer_radius, lip_angle, self.half_pitch - lip_angle)),
        )

    def folded(self, points: Points) -> Points:
        """The like points in that sector."""
        angles = (np.angle(points) + self.half_pitch) % (2 * self.half_pitch) - self.half_pitch
        return np.asarray(np.abs(points) * np.exp(1j * np.abs(angles)))

    def curves(self, part: Part) -> list[Curve]:
        return [edge.curve for edge in self.edges if edge.part == part]

    @property
    def wall_height(self) -> float:
        """Height of the flat wall that bears the key."""
        start, end = self.curves("wall")[0].ends()
        return end.real - start.real

    @property
    def lever_arm(self) -> float:
        """Arm, about the axis, of a force on the middle of the flat wall."""
        start, end = self.curves("wall")[0].ends()
        return (start.real + end.real) / 2

    @cached_property
    def min_radius(self) -> float:
        """Tightest hollow of the relief. A cutter of any size can leave a bulge."""
        t = np.linspace(0, 1, 1025)
        return 1 / max(-float(curve.curvature(t).min()) for curve in self.curves("relief"))

    @property
    def radii(self) -> Reals:
        """Along the relief. A straight or a bulge has a very large one."""
        bends = [-curve.curvature(np.linspace(0, 1, 48)) for curve in self.curves("relief")]
        radii = 1 / np.concatenate(bends).clip(1e-9)
        return np.asarray(radii * (self.min_radius / radii.min()))

    @property
    def floor_rise(self) -> float:
        """How far a flat floor has climbed where it passes under the wall."""
        assert self.notch
        if self.notch.floor == "arc":
            return 0.0
        points = np.concatenate([curve.trace(_SAMPLES)[0] for curve in self.curves("relief")])
        points = points[: points.imag.argmax() + 1]
        return float(np.interp(self.notch.width / 2, points.imag, points.real)) - self.floor_radius

    def groove(self) -> list[Curve]:
        """The first notch, from lip to lip. Its floor is one curve."""
        assert self.notch
        side = [edge.curve for edge in self.edges if edge.part in ("relief", "wall")]
        start = side[0].ends()[0]
        floor: list[Curve] = []
        if self.curves("floor") and self.notch.floor == "arc":
            floor = [Arc(0, self.floor_radius, -cmath.phase(start), 2 * cmath.phase(start))]
        elif self.curves("floor"):
            floor = [Line(start.conjugate(), start)]
        return [*(curve.mirrored() for curve in reversed(side)), *floor, *side]

    def outline(self) -> list[Curve]:
        """The whole outside, anticlockwise. Each land is one curve."""
        if not self.notch:
            return [Arc(0, self.outer_radius, angle, math.pi) for angle in (0, math.pi)]
        groove = self.groove()
        lip = cmath.phase(groove[-1].ends()[1])
        pitch = [*groove, Arc(0, self.outer_radius, lip, 2 * (self.half_pitch - lip))]
        return [c.turned(2 * i * self.half_pitch) for i in range(self.count) for c in pitch]

    @property
    def corner(self) -> Corner:
        notch = self.notch
        assert notch
        half, floor = notch.width / 2, self.floor_radius
        if floor - self.bore_radius < THINNEST * notch.depth:
            raise ShapeError(
                "notch.depth",
                f"is {notch.depth:g} mm, which breaks into the bore: the tube's wall is only "
                f"{self.outer_radius - self.bore_radius:g} mm thick.",
                "Make the notch shallower.",
            )
        arc = notch.floor == "arc"
        widest = 2 * (floor if arc else math.sqrt(self.outer_radius**2 - floor**2))
        if notch.width >= widest:
            raise ShapeError(
                "notch.width",
                f"is {notch.width:g} mm, but at {widest:.4g} mm this floor leaves no wall.",
                "Narrow the notch." if arc else "Narrow or deepen the notch, or use floor: arc.",
            )
        if arc:
            return Corner(cmath.rect(floor, math.asin(half / floor)), math.asin(half / floor))
        return Corner(complex(floor, half), 0.0)

    def _check_relief(self, notch: Notch) -> None:
        """Every relief rises steadily from the floor, so it can only cross the wall's plane."""
        points = np.concatenate([curve.trace(_SAMPLES)[0] for curve in self.curves("relief")])
        thinnest, reach = THINNEST * notch.depth, notch.relief.reach_field
        if np.abs(points).max() > self.outer_radius - thinnest:
            raise self._relief_error(
                reach,
                "takes the relief through the lip to the outer surface.",
                "Make the relief shallower or narrower, or deepen the notch.",
            )
        undercut = points[0].imag > notch.width / 2 * (1 - 1e-9)
        if undercut and points.imag.min() < notch.width / 2 * (1 - 1e-9):
            raise self._relief_error(
                reach,
                "makes the curve swing back across the wall, into the key's space.",
                "Bring neighbouring depths closer together.",
            )
        if notch.count > 2 and (points * cmath.rect(1, -self.half_pitch)).imag.max() > -thinnest:
            raise ShapeError(
                "notch.count",
                f"is {notch.count}, and at that spacing each notch meets its neighbour.",
                "Use fewer or narrower notches, or a shallower relief.",
            )

    def _relief_error(self, field: str, problem: str, fix: str) -> ShapeError:
        assert self.notch
        sizes = ", ".join(f"{size:g}" for size in np.ravel(getattr(self.notch.relief, field)))
        return ShapeError(f"notch.relief.{field}", f"is {sizes} mm, and {problem}", fix)
