"""Life to a crack at the worst point of a surface, under a duty, by Miner's rule."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.curves import Reals
from solvers.fatigue.damage import DAMAGE, FIRST_LOADING, UNLIMITED
from solvers.fatigue.duty import Duty
from solvers.fatigue.local import CURVE, Loops
from solvers.fatigue.notch import SENSITIVITIES
from solvers.materials import Constants
from solvers.problem import SurfaceStress

#: Under a long duty, how many of the worst points by its sketch get the whole of it.
_SHORTLIST = 3
#: The nominal stress per unit of load, and that of the residual field: for all points, or each.
Nominal = tuple[float, float] | tuple[Reals, Reals]


@dataclass(frozen=True)
class Method:
    rule: str = "neuber"
    damage: str = "swt"
    sensitivity: str = "peterson"
    surface_stress: float = 0.0

    @property
    def needs(self) -> tuple[str, ...]:
        """The material constants that it takes."""
        strength = ("tensile_strength",) if SENSITIVITIES[self.sensitivity] else ()
        return *strength, *DAMAGE[self.damage].needs(self.rule)


@dataclass(frozen=True)
class Initiation:
    """The worst point. `loops` and `lives` have an entry for each kind of cycle in the duty."""

    point: complex
    sensitivity: float
    duty: Duty
    loops: Loops
    lives: Reals
    row: int  #: the point's row in `loops`

    @cached_property
    def damage(self) -> Reals:
        """What each kind of cycle does in one pass of the duty. A sum of 1 is a crack."""
        return self.duty.counts / self.lives

    @cached_property
    def cycles(self) -> float:
        return min(float(self.duty.counts.sum() / self.damage.sum()), UNLIMITED)

    @property
    def repeats(self) -> float:
        """Passes of the duty to a crack."""
        return self.cycles / float(self.duty.counts.sum())

    @cached_property
    def worst_loop(self) -> dict[str, float]:
        """The loop that does the most damage there."""
        at, loops = (self.row, int(self.damage.argmax())), self.loops
        found = {
            "elastic_stress_max": loops.top[at],
            "elastic_stress_min": loops.bottom[at],
            "strain_amplitude": loops.strain_amplitude[at],
        }
        if all(name in loops.steel for name in CURVE):
            found["plastic_strain_amplitude"] = loops.plastic_amplitude[at]
            found["stress_max"] = loops.stress_max[at]
            found["stress_mean"] = loops.stress_mean[at]
        return {name: float(value) for name, value in found.items()}


def _felt(
    surface: SurfaceStress, nominal: Nominal, method: Method, steel: Constants
) -> tuple[Reals, Reals, Reals]:
    """The notch sensitivity, and the stress that fatigue feels: per unit of load, and at none."""
    curvature = np.maximum(surface.hollowness, 0)
    rule = SENSITIVITIES[method.sensitivity]
    felt = rule(curvature, steel["tensile_strength"]) if rule else np.ones_like(curvature)
    # Kf = 1 + q (Kt - 1) at each point, for each of the two loads.
    per_load = nominal[0] + felt * (surface.per_load - nominal[0])
    standing = nominal[1] + felt * (surface.residual - nominal[1]) + method.surface_stress
    return felt, per_load, standing


def _lives(
    per_load: Reals, standing: Reals, cycles: Duty, method: Method, steel: Constants
) -> tuple[Loops, Reals, Reals]:
    """The loops and the life in each kind of cycle, and the damage of one pass."""
    slope, rest = per_load[:, None], standing[:, None]
    one, other = rest + slope * cycles.low, rest + slope * cycles.high
    bottom = np.minimum(one, other)
    loops = Loops(np.maximum(one, other), bottom, np.minimum(bottom, rest), method.rule, steel)
    # The cap is for the sum: the worst point is still wanted when all of them are beyond it.
    each = DAMAGE[method.damage].cycles(loops).clip(FIRST_LOADING, 1e200)
    return loops, each, (1 / each) @ cycles.counts


def lives_along(
    surface: SurfaceStress,
    nominal: Nominal,
    duty: Duty,
    method: Method,
    steel: Constants,
) -> Reals:
    """Cycles to a crack at every point."""
    damage = _lives(*_felt(surface, nominal, method, steel)[1:], duty, method, steel)[2]
    return np.asarray(np.minimum(duty.counts.sum() / damage, UNLIMITED))


def initiation(
    surface: SurfaceStress,
    nominal: Nominal,
    duty: Duty,
    method: Method,
    steel: Constants,
) -> Initiation:
    felt, per_load, standing = _felt(surface, nominal, method, steel)

    def lives(points: np.ndarray, cycles: Duty) -> tuple[Loops, Reals, Reals]:
        return _lives(per_load[points], standing[points], cycles, method, steel)

    # A point with under half the swing of another, and a lower peak, is never the worse of the two.
    # If its peak is lower both unloaded and at the highest load, it is so in every cycle.
    swing, peak = np.abs(per_load), standing + np.maximum(per_load * duty.high.max(), 0)
    first = swing.argmax()
    lower = (standing <= standing[first]) & (peak <= peak[first]) & (per_load[first] > 0)
    points = np.flatnonzero((swing >= swing[first] / 2) | ~lower)
    points = points[np.argsort(-swing[points])]  # which wins a tie, as with no damage at all
    if duty.sketch is not duty:
        points = points[np.argsort(-lives(points, duty.sketch)[2], kind="stable")[:_SHORTLIST]]
    loops, each, damage = lives(points, duty)
    row = int(damage.argmax())
    at = points[row]
    return Initiation(complex(surface.points[at]), float(felt[at]), duty, loops, each[row], row)


def mean_over_depth(depths: Reals, stresses: Reals, depth: float) -> float:
    """Mean of a measured profile from the surface down, joining its readings with lines."""
    at = np.concatenate([[0], depths[(depths > 0) & (depths < depth)], [depth]])
    return float(np.trapezoid(np.interp(at, depths, stresses), at) / depth)
