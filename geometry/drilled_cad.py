"""CAD files of a tube with cross-bores, in millimetres."""

import cmath
import math
from pathlib import Path
from typing import Any

import numpy as np

from geometry import kernel
from geometry.cad import silenced
from geometry.cross_bore import Drilled
from geometry.errors import KernelError


def write_step(tube: Drilled, length: float, path: Path) -> None:
    """One solid, along z from 0, with the holes half-way along. The name must end in .step."""
    a, b = tube.bore_radius, tube.outer_radius
    with kernel.model() as gmsh, silenced():
        occ = gmsh.model.occ
        outside, bore = ([(3, occ.addCylinder(0, 0, 0, 0, 0, length, r))] for r in (b, a))
        solid = occ.cut(outside, bore)[0]
        occ.rotate(solid, 0, 0, 0, 0, 0, 1, tube.half_pitch)  # its seam goes between two holes
        drills = [_drill(occ, tube, length / 2, 2 * i * tube.half_pitch) for i in range(tube.count)]
        solid = occ.cut(solid, drills)[0]
        occ.synchronize()
        if tube.blend:
            edges = [
                tag
                for _, tag in gmsh.model.getEntities(1)
                if _on_rim(gmsh.model, tag, tube, length)
            ]
            try:
                occ.fillet([solid[0][1]], edges, [tube.blend])
            except Exception:  # gmsh raises nothing more specific
                raise KernelError(
                    f"CAD cannot round this hole to a cross_bore.blend of {tube.blend:g} "
                    "mm. Use a smaller blend, or export the design with none and round it in CAD."
                ) from None
            occ.synchronize()
        gmsh.write(str(path))


def _drill(occ: Any, tube: Drilled, height: float, angle: float) -> tuple[int, int]:
    """It starts inside the bore, clear of its neighbours."""
    ry, rz = tube.hoop_radius, tube.axial_radius
    start = 0.97 * math.sqrt(tube.bore_radius**2 - ry**2)
    major = [0, 1, 0] if ry >= rz else [0, 0, 1]
    disc = occ.addDisk(start, 0, height, max(ry, rz), min(ry, rz), zAxis=[1, 0, 0], xAxis=major)
    drill = next(part for part in occ.extrude([(2, disc)], tube.outer_radius, 0, 0) if part[0] == 3)
    occ.rotate([drill], 0, 0, 0, 0, 0, 1, angle)
    return 3, int(drill[1])


def _on_rim(model: Any, edge: int, tube: Drilled, length: float) -> bool:
    """Whether an edge is where a hole meets the bore."""
    low, high = model.getParametrizationBounds(1, edge)
    x, y, z = np.reshape(model.getValue(1, edge, np.linspace(low[0], high[0], 5)), (-1, 3)).T
    on_bore = np.allclose(np.hypot(x, y), tube.bore_radius, rtol=1e-4)
    return bool(on_bore and np.abs(z - length / 2).max() < 1.01 * tube.axial_radius)


def write_dxf(tube: Drilled, path: Path) -> None:
    """The section through the holes, with no blend; and beside it, one hole seen along its axis."""
    from ezdxf import units, zoom
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=units.MM)
    for layer in ("OUTLINE", "BORE", "HOLE"):
        drawing.layers.add(layer)
    space, ry, rz = drawing.modelspace(), tube.hoop_radius, tube.axial_radius
    for layer, r in (("BORE", tube.bore_radius), ("OUTLINE", tube.outer_radius)):
        space.add_circle((0, 0), r, dxfattribs={"layer": layer})
    for i in range(2 * tube.count):
        turn, y = cmath.rect(1, 2 * (i // 2) * tube.half_pitch), ry * (-1) ** i
        ends = (
            complex(math.sqrt(r**2 - y**2), y) * turn for r in (tube.bore_radius, tube.outer_radius)
        )
        inner, outer = ((z.real, z.imag) for z in ends)
        space.add_line(inner, outer, dxfattribs={"layer": "HOLE"})
    centre, major = (1.2 * tube.outer_radius + rz, 0), (0, ry) if ry >= rz else (rz, 0)
    space.add_ellipse(centre, major, min(ry, rz) / max(ry, rz), dxfattribs={"layer": "HOLE"})
    zoom.extents(space, 1.1)
    drawing.saveas(path)


def write_csv(tube: Drilled, path: Path) -> None:
    """Points round one hole, seen along its axis, ending on the first."""
    turn = np.linspace(0, math.tau, 721)
    table = np.column_stack([tube.hoop_radius * np.cos(turn), tube.axial_radius * np.sin(turn)])
    np.savetxt(path, table, fmt="%.6f", delimiter=",", header="y_mm,z_mm", comments="")
