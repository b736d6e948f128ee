"""One design's cut as a solid: the stress on its cross-bore, its yielding, and its fields."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.curves import Points, Reals
from geometry.mesh import Sizing
from geometry.section import Section
from optimizer.study.schema import Design
from solvers.autofrettage import Ends
from solvers.fracture.growth import burst_pressure
from solvers.problem import Residual
from solvers.solid import plain
from solvers.solid.cut import Elastic, Plain, radii, turned
from solvers.solid.cycle import Cycle, Start, autofrettaged, cycle
from solvers.solid.hole import HoleStress, elastic_hole
from solvers.solid.newton import CollapseError
from solvers.solid.notched import notched_cut
from solvers.solid.overlay import Overlay
from solvers.solid.tensors import as_matrix, mises
from solvers.tube import Tube

#: The order of a symmetric tensor's parts in a VTU file.
_VTU = ((0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2))


@dataclass
class Solid:
    design: Design
    section: Section
    residual: Residual | None
    fineness: float

    @property
    def elastic(self) -> Elastic:
        """A hole's is too large to keep for each of the many designs within a tolerance."""
        if drilled := self.design.drilled():
            return elastic_hole(drilled, self.design.material.poisson_ratio, self.fineness)
        return self._notched

    @cached_property
    def _notched(self) -> Elastic:
        cut = notched_cut(self.section, Sizing(1.5 / self.fineness**2))
        return Elastic(cut, self.design.material.poisson_ratio)

    @property
    def _tube(self) -> Tube:
        return Tube(self.section.bore_radius, self.section.outer_radius)

    @property
    def _ends(self) -> Ends:
        return self.design.vessel.ends if self.design.cross_bore else "plane-strain"

    @property
    def _pressure(self) -> Plain:
        return plain.under_pressure(self._tube, self._ends, self.design.material.poisson_ratio)

    @property
    def _residual(self) -> Plain:
        residual = self.residual
        if residual and not self.design.cross_bore:
            residual = replace(residual, field="machined")
        return plain.after_autofrettage(self.section, residual, self.design.material.poisson_ratio)

    @cached_property
    def hole(self) -> HoleStress:
        elastic = self.elastic
        loads = elastic.surface(self._pressure, 1.0), elastic.surface(self._residual, 0.0)
        return HoleStress(elastic.cut.gauges.points, elastic.cut.gauges.hollowness, *loads)

    @cached_property
    def places(self) -> Points:
        """The gauges. On a hole they are its radius + i times the distance along the tube."""
        x, y, z = (points := self.elastic.cut.gauges.points).T
        return np.asarray(radii(points) + 1j * z if self.design.cross_bore else x + 1j * y)

    @cached_property
    def cycle(self) -> Cycle:
        """With `conduction`, as in Koh 2000, the ideal stress is put into unyielded steel."""
        design, residual, given = self.design, self._residual, self.residual
        high, low = float(design.load.duty.high[0]), float(design.load.duty.low[0])
        ring = Tube(self.section.bore_radius, self.section.floor_radius)
        if high >= (limit := burst_pressure(ring, design.material.flow)):
            raise CollapseError(f"The vessel collapses: its wall holds only {limit:.4g} MPa.")
        steel = Overlay.cyclic(design.material.constants)
        start: Start
        if given and given.field == "machined":
            shear = given.flow_stress * (given.yielded_radius / self._tube.outer_radius) ** 2
            start, residual, _ = autofrettaged(self._tube, steel, self._ends, shear)
        else:
            start = lambda points, axes: steel.stressed(turned(residual, points, axes))  # noqa: E731
        return cycle(self.elastic.cut, steel, start, residual, self._pressure, high, low)

    def _elastic_fields(self) -> dict[str, Reals]:
        loaded = self.design.load.pressure * self.elastic.volume(self._pressure, 1.0)
        residual = self.elastic.volume(self._residual, 0.0)
        return {"pressure": loaded, "residual": residual, "total": loaded + residual}

    def principal(self) -> Reals:
        """The larger elastic principal stress in the plane of the section, at the nodes."""
        in_plane = as_matrix(self._elastic_fields()["total"])[:, :2, :2]
        return np.asarray(np.linalg.eigvalsh(in_plane)[:, 1], dtype=np.float64)

    def fields(self) -> dict[str, Reals]:
        """At the nodes, in MPa."""
        body, stresses, found = self.elastic.cut.body, self._elastic_fields(), {}
        if self.design.fatigue.rule == "finite-element":
            stresses["yielded"] = body.at_nodes(self.cycle.stress)
            plastic = body.at_nodes(mises(self.cycle.plastic)[..., None])
            found["plastic_strain"] = plastic[:, 0].clip(0) * (2 / 3)
        for name, stress in stresses.items():
            found[f"stress_{name}"] = as_matrix(stress)[:, *_VTU]
            found[f"mises_{name}"] = mises(stress)
        return found
