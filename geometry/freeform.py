"""A relief of free form: a cubic B-spline on a convex polygon, stretched to fit an envelope.

A convex polygon gives a convex curve with no jump in curvature, so a form cutter can always be
drawn back out of it. Every set of controls gives such a curve, inside the envelope.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np

from geometry.corner import Corner, straight
from geometry.curves import Bezier, Curve, Reals
from geometry.errors import ShapeError

#: The least share of the envelope that the curve uses, and how far a control stretches a side.
_LEAST, _STRETCH = 0.3, 7.0
#: The curve's tip is found on samples, so it is aimed this share short of the envelope.
_CLEAR = 2e-6


@cache
def _basis(sides: int) -> tuple[Reals, Reals, Reals, Reals]:
    """For a polygon: the headings and usual lengths of its sides; and the matrices that take its
    corners to close samples of the curve, and to each span's Bezier points.
    """
    from scipy.interpolate import BSpline

    spans = sides - 2
    knots = np.arange(-3.0, spans + 4).clip(0, spans)
    spline = BSpline(knots, np.eye(sides + 1), 3)
    # The sides turn more slowly toward the floor, where the stress is.
    places = (knots[2 : sides + 2] + knots[3 : sides + 3]) / (2 * spans)
    headings = math.pi * places * (1 + places) / 2
    lengths = (knots[4 : sides + 4] - knots[1 : sides + 1]) * (0.5 + places)
    at, slope = spline(np.arange(spans + 1)), spline(np.arange(spans + 1), 1) / 3
    beziers = np.stack([at[:-1], at[:-1] + slope[:-1], at[1:] - slope[1:], at[1:]], axis=1)
    return headings, lengths, spline(np.linspace(0, spans, 2049)), beziers


@dataclass(frozen=True)
class Freeform:
    """Each control runs from 0 to 1. The first two set the share of the envelope's depth and width
    that is used, and the others the lengths of the polygon's sides, from floor to wall.

    With a `floor_rise` the curve starts at the middle of the floor. That and `min_radius` are
    limits which a study holds it to.
    """

    depth: float
    width: float
    min_radius: float
    floor_rise: float
    controls: tuple[float, ...]
    height_field: ClassVar[str] = "width"
    reach_field: ClassVar[str] = "depth"

    def curves(self, corner: Corner) -> tuple[Curve, ...]:
        if self.floor_rise and corner.tilt:
            raise ShapeError(
                "notch.relief.floor_rise",
                f"is {self.floor_rise:g} mm, but only a flat floor can rise.",
                "Set it to 0, or use floor: flat.",
            )
        if 2 * self.min_radius > self.width:
            raise ShapeError(
                "notch.relief.min_radius",
                f"is {self.min_radius:g} mm, too large to turn in a width of {self.width:g} mm.",
                "Use less than half the width.",
            )
        depth, width = (
            size * (_LEAST + (1 - _LEAST) * control)
            for size, control in zip((self.depth, self.width), self.controls, strict=False)
        )
        headings, usual, samples, beziers = _basis(len(self.controls))
        # The stretch to the envelope leaves only ratios, so one side each way keeps its length.
        held = int(np.searchsorted(headings, math.pi / 2))
        logs = np.insert(np.array(self.controls[2:]) - 0.5, [held - 1, held - 1], 0)
        lengths = usual * np.exp(_STRETCH * logs)

        lead = corner.point.imag if self.floor_rise else 0.0
        run = np.append(0, lengths * np.cos(headings))
        out, back = run.clip(0).cumsum(), -run.clip(None, 0).cumsum()
        going, coming = samples @ out, samples @ back
        gain = 1.0
        for _ in range(8):  # Newton's method, on the sides that come back, to end on the wall
            tip = (going - gain * coming).argmax()
            share = lead / (lead + depth)
            gain = (out[-1] - share * going[tip]) / (back[-1] - share * coming[tip])
        along = out - gain * back
        along *= (lead + depth) / (samples @ along).max()
        along = np.minimum(along, lead) + np.maximum(along - lead, 0) * (1 - _CLEAR)
        along[-1] = lead
        up = np.append(
            0, lengths * np.where(headings > math.pi / 2, gain, 1) * np.sin(headings)
        ).cumsum()
        corners = corner.point + (along - lead) * corner.along + up * (width / up[-1]) * corner.up
        spans = (Bezier(tuple(points)) for points in (beziers @ corners).tolist())
        return (*spans, *straight(complex(corners[-1]), corner.on_wall(width), width))
