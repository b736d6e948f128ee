"""The physics of one design. Each part is solved when a metric first asks for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from geometry.cross_bore import Drilled
from geometry.curves import Reals
from geometry.section import Section
from optimizer.physics.flaws import Flaw, flaws
from optimizer.physics.tolerances import Neighbours
from optimizer.study.schema import Design
from solvers.autofrettage import overstrain
from solvers.fatigue.damage import UNLIMITED
from solvers.fatigue.initiation import Initiation, initiation, lives_along
from solvers.fatigue.notch import estimated_kt
from solvers.keys import Keys
from solvers.problem import Residual, Solver, SurfaceStress
from solvers.tube import Tube, flow_stress

if TYPE_CHECKING:
    from optimizer.physics.solid import Solid


@dataclass
class Analysis:
    design: Design
    section: Section
    solver: Solver
    #: All the design's values, by dotted path.
    values: Mapping[str, Any] = field(default_factory=dict)
    #: Makes the designs within its tolerances.
    nearby: "Callable[[], Neighbours[Analysis]] | None" = None
    #: The design that this one is a very small step from, when slopes are taken.
    beside: "Analysis | None" = None

    @cached_property
    def neighbours(self) -> Neighbours["Analysis"]:
        assert self.nearby
        return self.nearby()

    @property
    def shape(self) -> Section | Drilled:
        return self.design.drilled() or self.section

    @property
    def tube(self) -> Tube:
        return Tube(self.section.bore_radius, self.section.outer_radius)

    @property
    def flow_stress(self) -> float:
        return flow_stress(self.design.material.yield_strength, self.design.autofrettage.criterion)

    @property
    def yielded_radius(self) -> float:
        return self.tube.yielded_radius(self.design.autofrettage.overstrain)

    def _residual_in(self, section: Section) -> Residual | None:
        design, given = self.design, self.design.autofrettage
        if self.yielded_radius <= section.bore_radius:
            return None
        yielded = min(self.yielded_radius, section.outer_radius)
        if given.model == "ideal":
            return Residual(self.flow_stress, yielded, given.field)
        tube, steel = Tube(section.bore_radius, section.outer_radius), design.material.plasticity
        assert steel
        profile = overstrain(tube, yielded, steel, given.criterion, design.vessel.ends)
        return Residual(self.flow_stress, yielded, "machined", profile)

    def _hoop(self, section: Section, radius: float) -> tuple[float, float]:
        """In the section with no notch: per MPa of pressure, and from autofrettage."""
        at, residual = np.array(radius), self._residual_in(section)
        per_load = Tube(section.bore_radius, section.outer_radius).lame(1.0, at)[1]
        return float(per_load), float(residual.stresses(section, at)[1]) if residual else 0.0

    @cached_property
    def residual(self) -> Residual | None:
        return self._residual_in(self.section)

    @property
    def autofrettage_pressure(self) -> float:
        """With no overstrain, this is the pressure at which the bore first yields."""
        if self.residual and self.residual.profile:
            return self.residual.profile.pressure
        return self.tube.autofrettage_pressure(self.flow_stress, self.yielded_radius)

    @cached_property
    def bore_hoop(self) -> tuple[float, float]:
        """Hoop stress at the plain tube's bore, from the pressure and from autofrettage."""
        per_load, residual = self._hoop(self.section, self.section.bore_radius)
        return self.design.load.pressure * per_load, residual

    @cached_property
    def nominal(self) -> tuple[float, float]:
        """Per MPa of pressure, and from autofrettage (Koh and Stephens 1992, eqs. 3.33, 3.34)."""
        floor = self.section.floor_radius
        return self._hoop(Section(self.section.bore_radius, floor), floor)

    @property
    def nominal_stress(self) -> float:
        return self.design.load.pressure * self.nominal[0] + self.nominal[1]

    @cached_property
    def surface(self) -> SurfaceStress:
        return self.solver.surface_stress(self.section, self.residual)

    @cached_property
    def solid(self) -> "Solid":
        from optimizer.physics.solid import Solid

        return Solid(self.design, self.section, self.residual, self.solver.fineness)

    def peak(self, pressure: float, *, residual: bool = True) -> float:
        return self.surface.peak(pressure, residual=residual)

    @property
    def peak_stress(self) -> float:
        return self.peak(self.design.load.pressure)

    @property
    def stress_along(self) -> Reals:
        return self.design.load.pressure * self.surface.per_load + self.surface.residual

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
        if design.fatigue.rule != "finite-element":
            return self.by_rule(design.fatigue.rule)
        from solvers.fatigue.solved import solved_initiation

        damage, steel = design.fatigue.damage, design.material.constants
        return solved_initiation(
            self.solid.cycle, self.solid.places, design.load.duty, damage, steel
        )

    def by_rule(self, rule: str) -> Initiation:
        design = self.design
        if design.fatigue.stress == "estimated":  # one point, where the relief leaves the floor
            root = self.section.curves("relief")[0].ends()[0]
            values = 1 / self.section.min_radius, *(self.kt_estimate * s for s in self.nominal)
            surface = SurfaceStress(np.array([root]), *np.array(values)[:, None])
        else:
            surface = self.surface
        method, steel = design.fatigue.method_by(rule), design.material.constants
        return initiation(surface, self.nominal, design.load.duty, method, steel)

    @property
    def _by_surface(self) -> bool:
        """Whether a life follows from the elastic stress at each point."""
        return (
            self.design.fatigue.stress == "solved" and self.design.fatigue.rule != "finite-element"
        )

    @property
    def lives_along(self) -> Reals:
        if not self._by_surface:
            return np.array([self.initiation.cycles])
        return self._lives(self.surface)

    def _lives(self, surface: SurfaceStress) -> Reals:
        design = self.design
        method, steel = design.fatigue.method, design.material.constants
        return lives_along(surface, self.nominal, design.load.duty.sketch, method, steel)

    @property
    def growth_beside(self) -> float:
        """Growth from the notch, held over a small step, in which its start might jump."""
        return (self.beside or self).flaws["notch"].growth.life

    @cached_property
    def flaws(self) -> dict[str, Flaw]:
        given = self.design, self.section, self.solver, self.residual
        return flaws(*given, lambda: self._worst_point)

    @property
    def _worst_point(self) -> complex:
        """An estimated Kt has no place of its own, and a solved crack needs one."""
        if self.design.fatigue.stress == "estimated" and self.design.cracks.method == "solved":
            return complex(self.surface.points[self.surface.per_load.argmax()])
        if not self._by_surface:
            return self.initiation.point
        return self.surface.summit(self.initiation.point, lambda at: -np.log(self._lives(at)))

    def life(self, site: str) -> float:
        """Only the notch is given a life to a crack. The other sites start with their flaws."""
        flaw = self.flaws[site]
        before = self.initiation.cycles if site == "notch" and not flaw.bursts else 0
        return min(before + flaw.growth.life, UNLIMITED)

    @property
    def sites(self) -> list[str]:
        return list(self.flaws)

    @property
    def governing_site(self) -> str:
        return min(self.sites, key=self.life)

    @property
    def flow_area(self) -> float:
        drilled = self.design.drilled()
        assert drilled
        return drilled.flow_area

    @property
    def keys(self) -> Keys:
        notch, key = self.design.notch, self.design.key
        assert notch
        assert notch.length
        return Keys(self.section, notch.length, (key and key.load_sharing) or 1.0)

    @property
    def torque_capacity(self) -> float:
        key, wall = self.design.key, self.design.material.yield_strength
        assert key
        return self.keys.capacity(key.yield_strength, key.safety_factor, wall)

    @cached_property
    def torque_along(self) -> Reals:
        pressure = self.keys.wall_pressure(self.design.load.torque or 0.0)
        return pressure * self.solver.key_stress(self.section, self.design.material.poisson_ratio)

    @property
    def torque_stress(self) -> float:
        return float(self.torque_along.max())
