"""CAD files of a section, in millimetres, from its exact curves."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from geometry import kernel
from geometry.curves import Arc, Bezier, Curve, HalfEllipse, Line
from geometry.section import Section

#: The most, in mm, that a chord between two points of a CSV file strays from the curve.
CHORD_ERROR = 1e-3


def write_step(section: Section, length: float, path: Path) -> None:
    """One solid: the section extruded along z. The file's name must end in .step."""
    with kernel.model() as gmsh, silenced():
        occ = gmsh.model.occ
        bore = occ.addCurveLoop([occ.addCircle(0, 0, 0, section.bore_radius)])
        face = occ.addPlaneSurface([kernel.add_loop(occ, section.outline()), bore])
        occ.extrude([(2, face)], 0, 0, length)
        occ.synchronize()
        gmsh.write(str(path))


@contextmanager
def silenced() -> Iterator[None]:
    """OpenCASCADE prints its statistics straight to the process's standard output."""
    sys.stdout.flush()
    saved = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def write_dxf(section: Section, path: Path) -> None:
    """The section, on the layers OUTLINE and BORE."""
    from ezdxf import units, zoom
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=units.MM)
    for layer in ("OUTLINE", "BORE"):
        drawing.layers.add(layer)
    space = drawing.modelspace()
    space.add_circle((0, 0), section.bore_radius, dxfattribs={"layer": "BORE"})
    for curve in section.outline():
        _draw(space, curve).dxf.layer = "OUTLINE"
    zoom.center(space, (0, 0), (2.2 * section.outer_radius,) * 2)
    drawing.saveas(path)


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _draw(space: Any, curve: Curve) -> Any:
    """DXF arcs and ellipses always run anticlockwise."""
    if isinstance(curve, Bezier):
        return space.add_open_spline([_xy(point) for point in curve.controls], degree=3)
    if isinstance(curve, Arc):
        angles = sorted([curve.start_angle, curve.start_angle + curve.sweep])
        degrees = (math.degrees(angle) % 360 for angle in angles)
        return space.add_arc(_xy(curve.center), curve.radius, *degrees)
    if isinstance(curve, HalfEllipse):
        minor, major = sorted([curve.first, curve.second], key=abs)
        tip = float(np.angle(curve.second / major))
        start, end = (tip - math.pi / 2) % math.tau, (tip + math.pi / 2) % math.tau
        return space.add_ellipse(_xy(curve.center), _xy(major), abs(minor / major), start, end)
    return space.add_line(*map(_xy, curve.ends()))


def write_csv(section: Section, path: Path) -> None:
    """Points round the outside, anticlockwise, ending on the first."""
    rows = []
    for curve in section.outline():
        t = np.linspace(0, 1, 65)
        sag = np.abs(np.diff(curve.trace(t)[0], 2)).max() * 64**2 / 8
        count = (
            1 if isinstance(curve, Line) else max(16, math.ceil(1.1 * (sag / CHORD_ERROR) ** 0.5))
        )
        rows.append(curve.trace(np.arange(count) / count)[0])
    points = np.concatenate([*rows, rows[0][:1]])
    table = np.column_stack([points.real, points.imag])
    np.savetxt(path, table, fmt="%.6f", delimiter=",", header="x_mm,y_mm", comments="")
