"""The starting flaws of one design: where each lies, its stress intensity and its growth."""

import cmath
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from geometry.cracks import Crack, bore_crack, notch_crack, outer_crack
from geometry.curves import Reals
from geometry.section import Section
from optimizer.study.schema import Design
from solvers.fracture import busuttil_kapp
from solvers.fracture.growth import (
    Growth,
    Service,
    burst_pressure,
    collapse_depth,
    grow,
    interpolated,
    leaks,
    stations,
)
from solvers.fracture.laws import Law
from solvers.fracture.surface_crack import SurfaceCrack
from solvers.problem import Intensity, Residual, Solver, SolverError, SurfaceStress
from solvers.tube import Tube

_CURVE_POINTS = 17


@dataclass
class Flaw:
    """A straight-fronted crack. `place` is called only when its line is first needed."""

    site: str
    design: Design
    section: Section
    solver: Solver
    residual: Residual | None
    place: Callable[[], Crack]

    @cached_property
    def crack(self) -> Crack:
        return self.place()

    @property
    def depth(self) -> float:
        return self.design.cracks.depth(self.site, self.section)

    @property
    def ligament(self) -> Tube:
        """The whole ring that the notches leave."""
        return Tube(self.section.bore_radius, self.section.floor_radius)

    @property
    def service(self) -> Service:
        cracks, load = self.design.cracks, self.design.load
        law = Law(cracks.law, cracks.closure, self.design.material.constants)
        return Service(law, load.duty, load.pressure)

    @cached_property
    def intensity(self) -> Intensity:
        reach = self.crack.reach
        if self.depth > reach * (1 + 1e-9):
            raise SolverError("The crack from the notch runs toward another of its surfaces.")
        depths = stations(min(self.depth, 0.99 * reach), reach)
        return self.solver.intensity(self.section, self.residual, self.crack, depths)

    @property
    def k(self) -> Reals:
        """At the starting depth: under the pressure, and under the residual stress."""
        return interpolated(self.intensity)(np.array(self.depth)) * self._loads

    @property
    def _loads(self) -> Reals:
        return np.array([self.design.load.pressure, 1.0])

    @property
    def bursts(self) -> bool:
        return self.design.load.pressure >= burst_pressure(self.ligament, self.design.material.flow)

    @property
    def collapse(self) -> float:
        flow, pressure = self.design.material.flow, self.design.load.pressure
        return collapse_depth(self.ligament, flow, pressure, from_bore=self.site == "bore")

    @cached_property
    def growth(self) -> Growth:
        k = interpolated(self.intensity)
        return grow(k, self.depth, self.crack.reach, self.collapse, self.service)

    @property
    def start(self) -> dict[str, Any]:
        return {"shape": "straight", "count": self.crack.count, "depth": self.depth}

    def as_dict(self) -> dict[str, Any]:
        growth = self.growth
        kept = np.unique(np.linspace(0, len(growth.depths) - 1, _CURVE_POINTS).round().astype(int))
        critical = growth.ending in ("fracture", "collapse")
        return {
            "flaw": self.start,
            "x": self.crack.mouth.real,
            "y": self.crack.mouth.imag,
            "ending": growth.ending,
            "critical_depth": float(growth.depths[-1]) if critical else None,
            "leaks": self.leaks,
            "depths": growth.depths[kept].tolist(),
            "cycles": growth.cycles[kept].tolist(),
        }

    @property
    def leaks(self) -> bool:
        whole = self.crack.reach >= 0.79 * (self.section.floor_radius - self.section.bore_radius)
        return whole and leaks(self.growth, self.ligament, self.service)


class SemiEllipticFlaw(Flaw):
    @property
    def length(self) -> float:
        return self.design.cracks.bore.length or 3 * self.depth

    @cached_property
    def _shape(self) -> SurfaceCrack:
        wall = self.ligament.outer_radius - self.ligament.bore_radius
        wetted = self.intensity.stress + np.array([[self.crack.wet], [0]])
        return SurfaceCrack(wall, self.intensity.along, wetted)

    @property
    def k(self) -> Reals:
        deepest: Reals = self._shape.intensity(self.depth, self.length)[:, 0]
        return deepest * self._loads

    @cached_property
    def growth(self) -> Growth:
        return self._shape.grow(self.depth, self.length, self.collapse, self.service)

    @property
    def start(self) -> dict[str, Any]:
        return super().start | {"shape": "semi-elliptic", "length": self.length}


class BusuttilKappFlaw(Flaw):
    """Their method has no flaw beyond the notch itself, no threshold and no plastic collapse."""

    @property
    def depth(self) -> float:
        return 0.0

    @property
    def leaks(self) -> bool:
        return False

    @cached_property
    def growth(self) -> Growth:
        design, section, service = self.design, self.section, self.service
        if self.bursts:
            return Growth(np.zeros(1), np.zeros(1), "collapse")
        law = replace(service.law, steel={**service.law.steel, "growth_threshold": 0.0})
        return busuttil_kapp.growth(
            Tube(section.bore_radius, section.outer_radius),
            section.outer_radius - section.floor_radius,
            design.material.yield_strength,
            design.autofrettage.overstrain,
            service._replace(law=law),
        )


def flaws(
    design: Design,
    section: Section,
    solver: Solver,
    residual: Residual | None,
    worst_point: Callable[[], complex],
) -> dict[str, Flaw]:
    """By site. `worst_point` gives the place where a crack starts on the notch."""
    cracks, given = design.cracks, (design, section, solver, residual)

    def at_bore() -> Crack:
        """A notch bends the ring, so the crack goes where that puts the most tension."""
        angle = 0.0
        if section.notch:
            hoop = solver.bore_stress(section, residual)

            def total(at: SurfaceStress) -> Reals:
                return design.load.pressure * at.per_load + at.residual

            angle = cmath.phase(hoop.summit(hoop.points[total(hoop).argmax()], total))
        return bore_crack(section, cracks.bore.count, angle, wet=cracks.bore.face_pressure)

    kind = Flaw if cracks.bore.shape == "straight" else SemiEllipticFlaw
    found = {"bore": kind("bore", *given, at_bore)}
    if section.notch:
        kind = Flaw if cracks.method == "solved" else BusuttilKappFlaw
        found["notch"] = kind("notch", *given, lambda: notch_crack(section, worst_point()))
    if outer := cracks.outer:
        found["outer"] = Flaw("outer", *given, lambda: outer_crack(section, outer.count))
    return found
