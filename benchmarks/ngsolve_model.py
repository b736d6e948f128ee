"""Koh's elliptic groove in NGSolve, written for speed, as a second opinion and a yardstick.

It shares no code with notchopt. Conics are exact rational splines, the elements' inner unknowns
are condensed, and one factorization serves both loads.
"""

import math
from typing import Any

import ngsolve as ng
from netgen.geom2d import SplineGeometry

A, B, FLOOR, HALF = 85.0, 142.0, 132.0, 12.5
PRESSURE, YIELD, NU = 386.0, 1170.0, 0.3
_ALONG_EDGE = ng.IntegrationRule([((i + 0.5) / 16,) for i in range(16)], [1 / 16] * 16)


def _geometry(depth: float, width: float, size: float) -> Any:
    lip, middle = math.sqrt(B**2 - HALF**2), FLOOR + width / 2
    curves: list[Any] = [
        ("near", None, (A, 0), None),
        ("free", None, (FLOOR, 0), None),
        ("relief", size, (FLOOR, HALF), (FLOOR, HALF + depth)),
        ("relief", size, (middle, HALF + depth), (FLOOR + width, HALF + depth)),
        ("free", None, (FLOOR + width, HALF), None),
        ("free", None, (lip, HALF), (B * (B - HALF) / lip, B)),
        ("free", None, (0, B), (-B, B)),
        ("far", None, (-B, 0), None),
        ("bore", None, (-A, 0), (-A, A)),
        ("bore", None, (0, A), (A, A)),
    ]
    geometry = SplineGeometry()
    points = [geometry.AppendPoint(*start) for _, _, start, _ in curves]
    for i, (name, maxh, _, control) in enumerate(curves):
        start, end = points[i], points[(i + 1) % len(points)]
        if control:
            curve = ["spline3", start, geometry.AppendPoint(*control), end]
        else:
            curve = ["line", start, end]
        geometry.Append(curve, bc=name, maxh=maxh or 1e9)
    return geometry


def peak_stress(depth: float, width: float, order: int, size: float, curvature: float) -> float:
    """Peak under pressure and full overstrain, with the notch cut afterwards."""
    ng.SetNumThreads(1)
    geometry = _geometry(depth, width, size)
    mesh = ng.Mesh(geometry.GenerateMesh(grading=0.9, curvaturesafety=curvature, optsteps2d=1))
    mesh.Curve(order)
    space = ng.VectorH1(mesh, order=order, dirichlety="near|far")
    free = space.FreeDofs(coupling=True)
    free[0] = False
    u, v = space.TnT()
    shear, lame = 1 / (2 + 2 * NU), NU / (1 + NU) / (1 - 2 * NU)
    stiffness = ng.BilinearForm(space, symmetric=True, condense=True)
    energy = 2 * shear * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v)))
    stiffness += (energy + lame * ng.div(u) * ng.div(v)) * ng.dx
    thermal = (1 - NU) * YIELD * ng.log(B**2 / (ng.x**2 + ng.y**2))
    load = ng.LinearForm(space)
    load += thermal / (1 - 2 * NU) * ng.div(v) * ng.dx
    load += -PRESSURE * ng.specialcf.normal(2) * v * ng.ds("bore")
    stiffness.Assemble()
    load.Assemble()
    moved = ng.GridFunction(space)
    load.vec.data += stiffness.harmonic_extension_trans * load.vec
    moved.vec.data = stiffness.mat.Inverse(free, inverse="sparsecholesky") * load.vec
    moved.vec.data += stiffness.harmonic_extension * moved.vec
    moved.vec.data += stiffness.inner_solve * load.vec
    stretch = ng.Trace(ng.Grad(moved).Trace())
    places = mesh.MapToAllElements(_ALONG_EDGE, mesh.Boundaries("relief"))
    return float((stretch - (1 + NU) * thermal)(places).max() / (1 - NU**2))
