"""A plain tube that hardens as it is overstrained, and yields early in reverse as it is released.

Each of the two strokes follows Hencky's total-strain theory. For given plastic strains the stresses
are in closed form, so the two are iterated until they agree.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from geometry.curves import Reals
from solvers.problem import Profile, SolverError
from solvers.tube import Criterion, Tube

Ends = Literal["plane-strain", "open", "closed"]
#: Takes an elastic trial stress and the stiffness that relaxes it, and gives the plastic strain.
Flow = Callable[[Reals, float], Reals]

_POINTS = 97
_MAX_SWEEPS = 5000
_PROOF_STRAIN = 0.002
#: No cyclic curve makes a steel flow in reverse below this share of its yield strength.
_LEAST_FACTOR = 0.2
_STRAINS = np.concatenate([[0], _PROOF_STRAIN * 1.04 ** np.arange(-300, 300)])


@dataclass(frozen=True)
class Plasticity:
    """With a `bauschinger_factor` the steel flows in reverse at that share of its yield strength.

    Without one it unloads along its `cyclic` curve, doubled: Masing's rule.
    """

    elastic_modulus: float
    poisson_ratio: float
    yield_strength: float
    hardening_exponent: float = 0.0
    bauschinger_factor: float | None = None
    cyclic: tuple[float, float] | None = None  #: strength coefficient and hardening exponent

    def strength(self, plastic: Reals) -> Reals:
        """The tensile curve: flat up to the proof strain, then a power law."""
        gain: Reals = np.maximum(plastic / _PROOF_STRAIN, 1) ** self.hardening_exponent
        return self.yield_strength * gain

    def forward(self) -> Flow:
        curve = self.strength(_STRAINS)
        return lambda trial, stiffness: np.interp(trial, curve + stiffness * _STRAINS, _STRAINS)

    def reverse(self, before: Reals) -> Flow:
        """For the change in stress, after a plastic strain in tension."""
        top = self.strength(before)
        if self.bauschinger_factor is not None:
            span = top + self.bauschinger_factor * self.yield_strength
            return lambda trial, stiffness: np.maximum(trial - span, 0) / stiffness
        assert self.cyclic
        branch = 2 * self.cyclic[0] * (_STRAINS / 2) ** self.cyclic[1]

        def flow(trial: Reals, stiffness: float) -> Reals:
            # The effect can only undo the strain that caused it, and never adds strength.
            early = np.minimum(np.interp(trial, branch + stiffness * _STRAINS, _STRAINS), before)
            most = np.maximum(trial - top - _LEAST_FACTOR * self.yield_strength, 0)
            return np.asarray(early.clip((trial - 2 * top) / stiffness, most / stiffness))

        return flow


class _Stroke(NamedTuple):
    radial: Reals
    hoop: Reals
    axial: Reals
    plastic: Reals


@lru_cache(maxsize=64)
def overstrain(
    tube: Tube, yielded: float, steel: Plasticity, criterion: Criterion, ends: Ends
) -> Profile:
    """What is left when the tube is yielded out to a radius, and released."""
    radii = np.geomspace(yielded, tube.bore_radius, _POINTS)
    load = _stroke(tube, radii, steel, criterion, ends, steel.forward())
    pressure = -float(load.radial[-1])
    release = _stroke(tube, radii, steel, criterion, ends, steel.reverse(load.plastic), pressure)
    radial, hoop, axial = (np.array(load[:3]) - release[:3])[:, ::-1]
    return Profile(radii[::-1], radial, hoop, axial, pressure, float(load.plastic[-1]))


def _stroke(
    tube: Tube,
    r: Reals,
    steel: Plasticity,
    criterion: Criterion,
    ends: Ends,
    flow: Flow,
    pressure: float | None = None,
) -> _Stroke:
    """Stress at radii that run inward from the yielded one, outside which the tube is elastic.

    The load is a `pressure`, or else that which just yields the first radius. `shear` is hoop less
    radial stress and `axial` is axial stress less the mean of those two. `slip` and `stretch` are
    the plastic strains that go with them.
    """
    a, b, modulus = tube.bore_radius, tube.outer_radius, steel.elastic_modulus
    plane, squeeze = modulus / (1 - steel.poisson_ratio**2), 0.5 - steel.poisson_ratio
    on_shear, on_axial = (0.75, 1.0) if criterion == "mises" else (1.0, 0.0)
    stiffness, step, square = plane * on_shear, math.log(r[0] / r[1]), r**2
    area = step * 2 * square / (b**2 - a**2)
    area[[0, -1]] /= 2
    rim = (1 / square[0] - 1 / b**2) / 2

    def inward(values: Reals) -> Reals:
        """The integral of values / r, from each radius out to the first."""
        total: Reals = step * (values.cumsum() - (values + values[0]) / 2)
        return total

    slip, stretch = np.zeros((2, len(r)))
    lame, pull = 0.0, 0.0  # shear is lame / r^2 outside; pull is E times the axial strain
    for sweep in range(_MAX_SWEEPS):
        if pressure is None:
            room = steel.yield_strength**2 - on_axial * (pull - squeeze * lame / b**2) ** 2
            lame = square[0] * math.sqrt(max(room, 0) / on_shear)
        drawn = stretch + inward(2 * square * stretch) / square
        shear = lame / square + plane * (squeeze * drawn - slip)
        radial = -lame * rim - inward(shear)
        axial = pull - modulus * stretch - squeeze * (2 * radial + shear)
        free_shear, free_axial = shear + plane * slip, axial + stiffness * stretch
        trial = np.sqrt(on_shear * free_shear**2 + on_axial * free_axial**2) + 1e-9
        plastic = flow(trial, stiffness)
        was, share = (slip, stretch), plastic / trial
        slip, stretch = share * on_shear * free_shear, share * on_axial * free_axial
        change = modulus * float(np.abs(slip - was[0]).max() + np.abs(stretch - was[1]).max())
        carried = -float(radial[-1]) - plane * float(inward(slip - was[0])[-1])
        daring = 0.98 ** max(sweep - 20, 0)  # long steps can swing across a corner of the curve
        if ends != "plane-strain":
            end_load = (ends == "closed") - 2 * steel.poisson_ratio
            lack = end_load * carried * a**2 / (b**2 - a**2) + modulus * (area @ stretch) - pull
            pull += lack / (1 - 0.9 * daring * on_axial * stiffness * (area @ share))
            change += abs(lack)
        if pressure is not None:
            tangent = 1 - stiffness * (flow(trial + 1, stiffness) - plastic)
            slope = rim + float(inward(np.maximum(tangent, 1 - 0.95 * daring) / square)[-1])
            lame += (pressure - carried) / slope
            change += abs(pressure - carried)
        if change < 1e-7 * steel.yield_strength and sweep > 3:
            return _Stroke(radial, radial + shear, axial + radial + shear / 2, plastic)
    raise SolverError("The elastic-plastic tube did not converge.")
