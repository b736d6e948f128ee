"""A shape's curves as points in a CSV file, in millimetres."""

import math
from pathlib import Path

import numpy as np

from geometry.cross_bore import Drilled
from geometry.curves import Curve, Line, Points
from geometry.drawing import Oval
from geometry.section import Section

#: The most, in mm, that a chord between two points strays from the curve.
CHORD_ERROR = 1e-3


def write_csv(shape: Section | Drilled, path: Path) -> None:
    """A loop that ends on its first point: round the outside, or round one hole."""
    if isinstance(shape, Drilled):
        hole = Oval(0, shape.hoop_radius, shape.axial_radius)
        header, points = "y_mm,z_mm", hole.trace(np.linspace(0, 1, 721))[0]
    else:
        rows = [_chords(curve) for curve in shape.outline()]
        header, points = "x_mm,y_mm", np.concatenate([*rows, rows[0][:1]])
    table = np.column_stack([points.real, points.imag])
    np.savetxt(path, table, fmt="%.6f", delimiter=",", header=header, comments="")


def _chords(curve: Curve) -> Points:
    """Where each starts."""
    sag = np.abs(np.diff(curve.trace(np.linspace(0, 1, 65))[0], 2)).max() * 64**2 / 8
    count = 1 if isinstance(curve, Line) else max(16, math.ceil(1.1 * (sag / CHORD_ERROR) ** 0.5))
    return curve.trace(np.arange(count) / count)[0]
