"""The physics of a design whose cut is a ring of cross-bores."""

from functools import cached_property

import numpy as np

from geometry.curves import Reals
from optimizer.physics.analysis import Analysis
from solvers.fatigue.initiation import Initiation, initiation
from solvers.problem import SurfaceStress


class HoleAnalysis(Analysis):
    """A nominal stress is the plain tube's hoop stress at the radius of the peak in question."""

    def peak(self, pressure: float, *, residual: bool = True) -> float:
        return self.solid.hole.peak(pressure, residual=residual)

    @cached_property
    def _plain_hoop(self) -> tuple[Reals, Reals]:
        r = self.solid.hole.radii
        residual = self.residual.stresses(self.section, r)[1] if self.residual else 0 * r
        return self.tube.lame(1.0, r)[1], residual

    @cached_property
    def nominal(self) -> tuple[float, float]:
        at = self.solid.hole.principal(self.design.load.pressure).argmax()
        return float(self._plain_hoop[0][at]), float(self._plain_hoop[1][at])

    @property
    def kt_pressure(self) -> float:
        stress = self.solid.hole.principal(1.0, residual=False)
        return float(stress.max() / self._plain_hoop[0][stress.argmax()])

    def by_rule(self, rule: str) -> Initiation:
        design, hole = self.design, self.solid.hole
        stress = hole.equivalent(float(np.max(design.load.duty.high)))
        surface = SurfaceStress(self.solid.places, hole.hollowness, *stress)
        method, steel = design.fatigue.method_by(rule), design.material.constants
        return initiation(surface, self._plain_hoop, design.load.duty, method, steel)

    @property
    def sites(self) -> list[str]:
        return [*self.flaws, "cross_bore"]

    def life(self, site: str) -> float:
        """No growth is credited at the hole: its life ends when it cracks."""
        if site == "cross_bore":
            return 0.0 if self.flaws["bore"].bursts else self.initiation.cycles
        return super().life(site)
