"""How fast a crack grows. The residual stress acts through the ratio R = Kmin / Kmax."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from geometry.curves import Reals
from solvers.fatigue.duty import Duty
from solvers.materials import Constants

#: `ratio` keeps the whole range of K, and the law slows the crack as R falls below zero.
#: `clipped` drops the part of the range below zero, and takes R as zero (Parker 1981).
Closure = Literal["ratio", "clipped"]


def paris(swing: Reals, top: Reals, steel: Constants) -> Reals:
    """C f(R) dK^m, with the f(R) of ASME BPVC VIII-3 for high-strength low-alloy steel."""
    ratio = 1 - swing / top
    effective = swing * 1.5 / (1.5 - np.minimum(ratio, 0))
    gain = 1 + steel.get("paris_ratio_factor", 3.53) * np.maximum(ratio, 0)
    return steel["paris_coefficient"] * gain * np.power(effective, steel["paris_exponent"])


def forman(swing: Reals, top: Reals, steel: Constants) -> Reals:
    """C dK^m / ((1 - R) Kc - dK), as in Busuttil and Kapp 1986, eq. 7."""
    room = swing * np.maximum(steel["fracture_toughness"] / top - 1, 1e-12)
    return steel["forman_coefficient"] * np.power(swing, steel["forman_exponent"]) / room


class Formula(NamedTuple):
    metres_per_cycle: Callable[[Reals, Reals, Constants], Reals]
    closure: Closure  #: the one that it was fitted with


LAWS = {"paris": Formula(paris, "ratio"), "forman": Formula(forman, "clipped")}


def law_needs(name: str) -> tuple[str, ...]:
    return "fracture_toughness", f"{name}_coefficient", f"{name}_exponent"


@dataclass(frozen=True)
class Law:
    name: str
    closure: Closure
    steel: Constants

    def rate(self, k: Reals, duty: Duty) -> Reals:
        """Mean growth in mm a cycle. `k` has a row for 1 MPa and a row for the residual stress."""
        per_load, residual = k[0][:, None], k[1][:, None]
        swing = np.abs(per_load) * (duty.high - duty.low)
        top = residual + np.maximum(per_load * duty.high, per_load * duty.low)
        opens = (top > 0) & (swing > 0)
        swing, top = np.where(opens, swing, 1), np.where(opens, top, 1)
        if self.closure == "clipped":
            swing = np.minimum(swing, top)
        # The threshold falls as R rises, as in the same Code, to no less than 4/11 of itself.
        share = (6.4 / 5.5 * (1 - 0.85 * (1 - swing / top))).clip(2 / 5.5, 1)
        grows = opens & (swing > share * self.steel.get("growth_threshold", 0.0))
        each = LAWS[self.name].metres_per_cycle(swing, top, self.steel) * grows
        return np.asarray(each @ duty.counts * (1000 / duty.counts.sum()))
