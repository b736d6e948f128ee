"""Values on a mesh, as a VTU file for ParaView."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from geometry.bricks import VTK_ORDER
from geometry.curves import Reals
from geometry.mesh import Indices


def write_vtu(nodes: Reals, cells: Indices, fields: Mapping[str, Reals], path: Path) -> None:
    """The cells are six-node triangles, or bricks with their nodes as a grid."""
    import meshio

    block = ("triangle6", cells)
    if cells.shape[1] == 27:
        block = ("hexahedron27", cells[:, VTK_ORDER])
    data = {name: np.ascontiguousarray(values) for name, values in fields.items()}
    meshio.write(path, meshio.Mesh(nodes, [block], data), "vtu")
