"""The physics of one design. Each part is solved when a metric first asks for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.section import Section
from optimizer.study.schema import Design
from solvers.fatigue.initiation import Initiation, initiation
from solvers.fatigue.notch import estimated_kt
from solvers.keys import Keys
from solvers.problem import Residual, Solver, SurfaceStress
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
        pressure, bore = self.design.load.pressure, self.section.bore_radius
        return self.tube.hoop_stresses(pressure, self.flow_stress, self.yielded_radius, bore)

    @cached_property
    def nominal(self) -> tuple[float, float]:
        """Per MPa of pressure, and from autofrettage (Koh and Stephens 1992, eqs. 3.33, 3.34)."""
        floor = self.section.floor_radius
        thinned = Tube(self.section.bore_radius, floor)
        return thinned.hoop_stresses(1.0, self.flow_stress, self.yielded_radius, floor)

    @property
    def nominal_stress(self) -> float:
        return self.design.load.pressure * self.nominal[0] + self.nominal[1]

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
        return self.peak_stress / self.nominal_stress

    @property
    def kt_pressure(self) -> float:
        return self.surface.peak(1.0, residual=False) / self.nominal[0]

    @property
    def kt_estimate(self) -> float:
        section = self.section
        assert section.notch
        ligament = section.floor_radius - section.bore_radius
        return estimated_kt(section.notch.depth, section.min_radius, ligament)

    @cached_property
    def initiation(self) -> Initiation:
        design = self.design
        if design.fatigue.stress == "estimated":  # one point, where the relief leaves the floor
            root = self.section.curves("relief")[0].ends()[0]
            values = 1 / self.section.min_radius, *(self.kt_estimate * s for s in self.nominal)
            surface = SurfaceStress(np.array([root]), *np.array(values)[:, None])
        else:
            surface = self.surface
        method, steel = design.fatigue.method, design.material.constants
        return initiation(surface, self.nominal, design.load.duty, method, steel)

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
