"""The one equation behind every notch rule and two-term life curve."""

import numpy as np

from geometry.curves import Reals

_TINY = 1e-150


def invert_power_sum(total: Reals, a: Reals | float, p: float, b: float, q: float) -> Reals:
    """The x at which a x^p + b x^q equals `total`. Both exponents have the same sign.

    In logarithms the sum is convex. Newton's method starts where the larger term alone reaches the
    total, and closes in from that side with no overshoot.
    """
    target = np.log(np.maximum(total, _TINY))
    first, second = np.log(a) - target, np.log(b) - target
    x = (np.minimum if p > 0 else np.maximum)(-first / p, -second / q)
    for _ in range(40):
        one, other = np.exp(first + p * x), np.exp(second + q * x)
        both = one + other
        step = np.log(both) * both / (p * one + q * other)
        x -= step
        if np.abs(step).max() < 1e-5:  # the next would be about its square
            break
    root: Reals = np.exp(np.minimum(x, 600))
    return root
