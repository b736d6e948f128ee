"""Pu and Hussain's bore cracks in NGSolve, by the change in energy. It shares no code with us."""

import math

import ngsolve as ng
from netgen.geom2d import SplineGeometry

NU = 0.3


def _energy(count: int, depth: float, thermal: bool) -> float:
    """Work of the load on the opening of half a sector, with radii 1 and 2."""
    half, geometry = math.pi / count, SplineGeometry()
    cos, sin, tan = math.cos(half), math.sin(half), math.tan(half / 2)
    places = [
        (1, 0),
        (1 + depth, 0),
        (2, 0),
        (2, 2 * tan),
        (2 * cos, 2 * sin),
        (cos, sin),
        (1, tan),
    ]
    p = [geometry.AppendPoint(*xy, hpref=float(i == 1)) for i, xy in enumerate(places)]
    for name, *curve in (
        ("face", "line", p[0], p[1]),
        ("ligament", "line", p[1], p[2]),
        ("free", "spline3", p[2], p[3], p[4]),
        ("side", "line", p[4], p[5]),
        ("free", "spline3", p[5], p[6], p[0]),
    ):
        geometry.Append(curve, bc=name)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=0.06))
    mesh.RefineHP(7, 0.2)
    mesh.Curve(6)
    space = ng.VectorH1(mesh, order=6, dirichlety="ligament")
    (u, v), normal = space.TnT(), ng.specialcf.normal(2)
    shear, lame = 1 / (2 + 2 * NU), NU / (1 + NU) / (1 - 2 * NU)
    form = 2 * shear * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v)))
    form = (form + lame * ng.div(u) * ng.div(v)) * ng.dx
    stiffness = ng.BilinearForm(form + 1e8 * (u * normal) * (v * normal) * ng.ds("side")).Assemble()
    p1 = 8 / 3 * math.log(2)  # their eqs. 14 and 20
    residual = (2 - p1 - p1 / ng.x**2 + 2 * ng.log(ng.x)) / math.sqrt(3)
    hoop = residual if thermal else 4 / 3 * (1 + 1 / ng.x**2)
    load = ng.LinearForm(hoop * v[1] * ng.ds("face")).Assemble()
    moved = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * load.vec
    return float(ng.InnerProduct(load.vec, moved.Evaluate()))


def main() -> None:
    for count, depth in ((4, 0.3), (6, 0.3), (10, 0.2)):
        for thermal, load in ((False, "tension"), (True, "overstrain")):
            more, less = (_energy(count, depth + step, thermal) for step in (0.005, -0.005))
            k = math.sqrt((more - less) / 0.01 / (1 - NU**2) / (math.pi * depth))
            print(f"{count} cracks, {depth} deep, {load}: {-k if thermal else k:.4f}")


if __name__ == "__main__":
    main()
