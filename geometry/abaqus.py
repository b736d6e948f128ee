"""A mesh with named sets and surfaces, as an Abaqus input file. CalculiX reads it too.

meshio's writer has no surfaces, materials or sections.
"""

import cmath
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from geometry.bricks import VTK_ORDER, mesh_bricks
from geometry.cross_bore import Drilled
from geometry.curves import Reals
from geometry.errors import KernelError
from geometry.mesh import Indices, Sizing, mesh_sector
from geometry.section import Section

MAX_ELEMENTS = 1_000_000
#: The nodes of the faces S1, S2 and so on.
_FACES: dict[str, list[tuple[int, ...]]] = {
    "CPE6": [(0, 1, 3), (1, 2, 4), (2, 0, 5)],
    "C3D20": [
        (0, 1, 2, 3, 8, 9, 10, 11),
        (4, 5, 6, 7, 12, 13, 14, 15),
        (0, 1, 5, 4, 8, 17, 12, 16),
        (1, 2, 6, 5, 9, 18, 13, 17),
        (2, 3, 7, 6, 10, 19, 14, 18),
        (3, 0, 4, 7, 11, 16, 15, 19),
    ],
}
_MIRRORED = [0, 2, 1, 5, 4, 3]


class _Model(NamedTuple):
    element: str
    nodes: Reals
    cells: Indices
    sets: dict[str, Indices]
    about: list[str]


def write_inp(
    shape: Section | Drilled, path: Path, elastic: tuple[float, float], notes: Sequence[str] = ()
) -> None:
    """`elastic` is Young's modulus and Poisson's ratio."""
    model = _drilled(shape) if isinstance(shape, Drilled) else _ring(shape)
    lines = "\n".join(_lines(model, elastic, notes))
    path.write_text(f"{lines}\n", encoding="ascii", errors="replace")


def _ring(section: Section) -> _Model:
    """The whole section, since a torque is not symmetric."""
    from scipy.spatial import KDTree

    mesh = mesh_sector(section, Sizing())
    if 2 * section.count * len(mesh.triangles) > MAX_ELEMENTS:
        raise KernelError(f"The whole section would take over {MAX_ELEMENTS:,} elements.")
    corners = mesh.nodes[mesh.triangles]
    clockwise = ((corners[:, 2] - corners[:, 0]) / (corners[:, 1] - corners[:, 0])).imag < 0
    triangles = np.where(clockwise[:, None], mesh.triangles[:, _MIRRORED], mesh.triangles)
    turns = np.array([cmath.rect(1, 2 * i * section.half_pitch) for i in range(section.count)])
    copies = (turns[:, None, None] * np.array([mesh.nodes, mesh.nodes.conj()])).ravel()
    points = np.column_stack([copies.real, copies.imag])
    twins = KDTree(points).query_pairs(1e-10 * section.outer_radius, output_type="ndarray")
    first = np.arange(len(points))
    first[twins[:, 1]] = twins[:, 0]
    kept, numbers = np.unique(first, return_inverse=True)
    number = numbers.reshape(section.count, 2, -1)  # by notch, side and node of the sector
    cells = np.concatenate([number[:, 0][:, triangles], number[:, 1][:, triangles[:, _MIRRORED]]])
    parts = {part: rows for part, rows in mesh.boundaries.items() if part not in ("near", "far")}
    sets = {part.upper(): number[:, :, rows] for part, rows in parts.items()}
    about = ["The whole section in plane strain, 1 mm thick, with the first notch on +x."]
    if "wall" in parts:
        cut = np.concatenate([parts[part] for part in parts if part not in ("bore", "outside")])
        sets |= {"WALL_ACW": sets["WALL"][:, 0], "WALL_CW": sets["WALL"][:, 1]}
        sets |= {f"NOTCH_{i + 1}": number[i][:, cut] for i in range(section.count)}
        about.append("WALL_ACW is the anticlockwise wall of each notch, and WALL_CW the other.")
    return _Model("CPE6", points[kept], cells.reshape(-1, 6), sets, about)


def _drilled(tube: Drilled) -> _Model:
    mesh = mesh_bricks(tube, 2.0)
    used, cells = np.unique(mesh.cells.reshape(-1, 27)[:, VTK_ORDER[:20]], return_inverse=True)
    x, y, z = mesh.nodes.T
    sets = {
        "BORE": np.flatnonzero(np.hypot(x, y) < tube.bore_radius * (1 + 1e-12)),
        "OUTSIDE": np.flatnonzero(np.hypot(x, y) > tube.outer_radius * (1 - 1e-12)),
        "HOLE": mesh.hole,
        "SYM_Y": mesh.near,
        "SYM_Z": mesh.middle,
        "SYM_PITCH": mesh.far,
        "END": np.flatnonzero(z > z.max() * (1 - 1e-9)),
    }
    about = [
        "A quarter of one hole, which runs along +x. The tube runs along z.",
        "SYM_Y, SYM_Z and SYM_PITCH, half-way to the next hole, are planes of symmetry.",
        "END stays plane in a long tube. The pressure acts on BORE and on HOLE.",
    ]
    own = {name: np.flatnonzero(np.isin(used, nodes)) for name, nodes in sets.items()}
    return _Model("C3D20", mesh.nodes[used], cells.reshape(-1, 20), own, about)


def _rows(numbers: Sequence[int]) -> str:
    """A line may hold 16."""
    return ",\n".join(", ".join(map(str, numbers[i : i + 16])) for i in range(0, len(numbers), 16))


def _lines(model: _Model, elastic: tuple[float, float], notes: Sequence[str]) -> Iterator[str]:
    yield "*HEADING\nA mesh from notchopt, in mm, N and MPa"
    said = [*notes, *model.about, "It has no supports, loads or residual stress: add a step."]
    yield from (f"** {line[:120]}" for line in said)
    yield "*NODE, NSET=ALL_NODES"
    for number, point in enumerate(model.nodes.tolist(), 1):
        yield f"{number}, " + ", ".join(f"{x:.12g}" for x in point)
    yield f"*ELEMENT, TYPE={model.element}, ELSET=VESSEL"
    yield from (_rows([i, *cell]) for i, cell in enumerate((model.cells + 1).tolist(), 1))
    for name, nodes in model.sets.items():
        yield f"*NSET, NSET={name}\n{_rows((np.unique(nodes) + 1).tolist())}"
        yield f"*SURFACE, NAME=S_{name}, TYPE=ELEMENT"
        faces = np.isin(model.cells[:, _FACES[model.element]], nodes).all(axis=2)
        yield from (f"{cell + 1}, S{face + 1}" for cell, face in np.argwhere(faces).tolist())
    yield f"*MATERIAL, NAME=STEEL\n*ELASTIC\n{elastic[0]:.10g}, {elastic[1]:.10g}"
    yield "*SOLID SECTION, ELSET=VESSEL, MATERIAL=STEEL" + (
        "\n1." if model.element == "CPE6" else ""
    )
