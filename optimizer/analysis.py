"""The physics of one design. Each part is solved when a metric first asks for it."""

from dataclasses import dataclass
from functools import cached_property

from geometry.section import Section
from optimizer.study.schema import Design
from solvers.keys import Keys
from solvers.problem import Residual, Solver, SolverError, SurfaceStress
from solvers.tube import Tube, flow_stress


@dataclass
class Analysis:
    design: Design
    section: Section
    solver: Solver

    @property
    def tube(self) -> Tube:
        return Tube(self.section.bore_radius, self.section.outer_radius)

    @property
    def flow_stress(self) -> float:
        return flow_stress(self.design.material.yield_strength, self.design.autofrettage.criterion)

    @property
    def yielded_radius(self) -> float:
        return self.tube.yielded_radius(self.design.autofrettage.overstrain)

    @property
    def autofrettage_pressure(self) -> float:
        """With no overstrain, this is the pressure at which the bore first yields."""
        return self.tube.autofrettage_pressure(self.flow_stress, self.yielded_radius)

    @cached_property
    def bore_hoop(self) -> tuple[float, float]:
        """Hoop stress at the plain tube's bore, from the pressure and from autofrettage."""
        return self._hoop(self.tube, self.section.bore_radius)

    @cached_property
    def nominal_stress(self) -> float:
        """Koh and Stephens 1992, eqs. 3.33 and 3.34."""
        floor = self.section.floor_radius
        return sum(self._hoop(Tube(self.section.bore_radius, floor), floor))

    def _hoop(self, tube: Tube, r: float) -> tuple[float, float]:
        pressure = self.design.load.pressure
        return tube.hoop_stresses(pressure, self.flow_stress, self.yielded_radius, r)

    @cached_property
    def surface(self) -> SurfaceStress:
        residual = None
        if self.design.autofrettage.overstrain:
            field = self.design.autofrettage.field
            residual = Residual(self.flow_stress, self.yielded_radius, field)
        return self.solver.surface_stress(self.section, residual)

    @property
    def peak_stress(self) -> float:
        return self.surface.peak(self.design.load.pressure)

    @property
    def kt(self) -> float:
        if self.nominal_stress < 1e-9:
            raise SolverError("Kt has no meaning with neither pressure nor overstrain.")
        return self.peak_stress / self.nominal_stress

    @property
    def kt_pressure(self) -> float:
        ratio = self.section.floor_radius / self.section.bore_radius
        return self.surface.peak(1.0, residual=False) * (ratio**2 - 1) / 2

    @property
    def keys(self) -> Keys:
        notch, key = self.design.notch, self.design.key
        assert notch
        assert notch.length
        return Keys(self.section, notch.length, (key and key.load_sharing) or 1.0)

    @property
    def torque_capacity(self) -> float:
        assert self.design.key
        return self.keys.capacity(self.design.key.yield_strength, self.design.key.safety_factor)

    @cached_property
    def torque_stress(self) -> float:
        pressure = self.keys.wall_pressure(self.design.load.torque or 0.0)
        return pressure * self.solver.key_stress(self.section, self.design.material.poisson_ratio)
