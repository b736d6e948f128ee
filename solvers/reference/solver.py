"""The load cases of a section, by finite elements."""

from dataclasses import dataclass, field, replace

import numpy as np

from geometry.curves import Reals
from geometry.mesh import Mesh, Sizing, mesh_sector
from geometry.section import Section
from solvers.problem import Residual, SurfaceStress, surface_mises
from solvers.reference.model import Model

#: Stress under pressure and autofrettage is the same for any Poisson's ratio.
_ANY_POISSON_RATIO = 0.3


@dataclass(frozen=True)
class ReferenceSolver:
    sizing: Sizing = field(default_factory=Sizing)

    def surface_stress(self, section: Section, residual: Residual | None) -> SurfaceStress:
        ring = residual.yielded_radius if residual and _needs_ring(section, residual) else None
        mesh = mesh_sector(section, self.sizing, ring)
        return boundary_stress(section, mesh, residual, ("floor", "relief", "wall"))

    def key_stress(self, section: Section, poisson_ratio: float) -> float:
        # The key's pressure ends abruptly at the relief. The elements that touch that point never
        # converge, so they are made tiny and the stress is read just beside them.
        tiny = 2e-4 * min(section.min_radius, section.wall_height)
        mesh = mesh_sector(section, replace(self.sizing, key_edge=tiny))
        model = Model(mesh, section.half_pitch, poisson_ratio)
        edges, load = model.on("relief"), [model.pressure_load("wall") / 2]
        even, odd = (
            model.surface_stress(
                edges, model.displacements(load, antisymmetric=odd, hold_bore=True)[0]
            )
            for odd in (False, True)
        )
        distance = np.abs(model.along(edges, model.nodes) - section.curves("wall")[0].ends()[0])
        worse_side = (np.abs(even) + np.abs(odd))[distance > 6 * tiny * self.sizing.scale]
        return surface_mises(float(worse_side.max()), poisson_ratio)


def boundary_stress(
    section: Section, mesh: Mesh, residual: Residual | None, parts: tuple[str, ...]
) -> SurfaceStress:
    """Tangential stress on some parts of a mesh's boundary, under pressure and autofrettage."""
    model = Model(mesh, section.half_pitch, _ANY_POISSON_RATIO)
    edges = model.on(*parts)
    points = model.along(edges, model.nodes)
    loads = [model.pressure_load("bore")]
    if residual:
        change = _conduction_change(model, section, residual)
        radii = np.hypot(*np.asarray(model.basis.global_coordinates()))
        strain = _plain_strain(residual, radii) + np.asarray(model.basis.interpolate(change))
        loads.append(model.thermal_load(strain))
    moved = model.displacements(loads)
    on_bore = np.repeat(np.isin(edges[:, 2], model.edges["bore"]), 2)
    per_load = model.surface_stress(edges, moved[0], normal_stress=-on_bore.astype(np.float64))
    if not residual:
        return SurfaceStress(points, model.hollowness(edges), per_load, np.zeros_like(per_load))
    strain = _plain_strain(residual, np.abs(points)) + model.along(edges, change)
    return SurfaceStress(
        points, model.hollowness(edges), per_load, model.surface_stress(edges, moved[1], strain)
    )


def _needs_ring(section: Section, residual: Residual) -> bool:
    """Whether elements must end on the yielded radius, where the thermal strain has a kink.

    Heat flow needs it as a boundary. Otherwise it is only used where it leaves no sliver.
    """
    radius, margin = residual.yielded_radius, 0.02 * (section.outer_radius - section.bore_radius)
    if residual.conducts(section):
        return radius < section.outer_radius * (1 - 1e-4)
    return section.bore_radius + margin < radius < section.floor_radius - margin


def _plain_strain(residual: Residual, r: Reals) -> Reals:
    """Thermal strain times E that leaves the residual stress in a plain tube.

    Koh and Stephens 1992, eqs. 3.27 and 3.30.
    """
    slope = 2 * (1 - _ANY_POISSON_RATIO) * residual.flow_stress
    return slope * np.log(np.maximum(residual.yielded_radius / r, 1.0))


def _conduction_change(model: Model, section: Section, residual: Residual) -> Reals:
    """What cooling the notch's surface to zero adds to the plain tube's strain, at the nodes."""
    radii = np.abs(model.nodes)
    if not residual.conducts(section):
        return np.zeros_like(radii)
    change = -_plain_strain(residual, radii)
    change[model.edges["bore"]] = 0
    elastic = np.flatnonzero(radii > residual.yielded_radius * (1 - 1e-7))
    surface = model.on("bore", "floor", "relief", "wall", "outside")
    return model.harmonic(change, np.union1d(surface, elastic))
