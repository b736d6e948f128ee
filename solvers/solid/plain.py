"""The plain tube's stress in all three directions."""

import numpy as np

from geometry.curves import Reals
from geometry.section import Section
from solvers.autofrettage import Ends
from solvers.problem import Residual
from solvers.solid.cut import Plain
from solvers.tube import Tube


def under_pressure(tube: Tube, ends: Ends, poisson_ratio: float) -> Plain:
    """For 1 MPa."""
    share = {"plane-strain": poisson_ratio, "open": 0.0, "closed": 0.5}[ends]

    def stress(r: Reals) -> Reals:
        radial, hoop = tube.lame(1.0, r)
        return np.stack([radial, hoop, share * (radial + hoop)], axis=-1)

    return stress


def after_autofrettage(section: Section, residual: Residual | None, poisson_ratio: float) -> Plain:
    """The thermal analogy of `conduction` adds an axial stress that autofrettage does not leave."""

    def stress(r: Reals) -> Reals:
        if not residual:
            return np.zeros((*r.shape, 3))
        radial, hoop = residual.stresses(section, r)
        axial = poisson_ratio * (radial + hoop)
        if table := residual.profile:
            axial = np.interp(r, table.radii, table.axial)
        elif residual.field == "conduction":
            heat = np.log(np.maximum(residual.yielded_radius / r, 1))
            axial -= 2 * (1 - poisson_ratio) * residual.flow_stress * heat
        return np.stack([radial, hoop, axial], axis=-1)

    return stress
