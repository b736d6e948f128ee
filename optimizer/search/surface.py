"""Quadratic surfaces fitted by least squares, and their penalized minimum."""

from collections.abc import Callable

import numpy as np

from geometry.curves import Reals


def _terms(offsets: Reals) -> Reals:
    first, second = np.triu_indices(offsets.shape[1])
    return np.hstack([offsets, offsets[:, first] * offsets[:, second]])


class Surfaces:
    """One quadratic for each column of `values`, all passing exactly through point `center`.

    `reach` is how far along each variable they are to be trusted. Points beyond it count less.
    """

    def __init__(self, points: Reals, values: Reals, center: int, reach: Reals) -> None:
        self.origin, self.base, self.reach = points[center], values[center], reach
        offsets = (points - self.origin) / reach
        weights = 1 / (1 + (offsets**2).sum(axis=1, keepdims=True)) ** 2
        terms = weights * _terms(offsets)
        # With too few points, this picks the least curved of the surfaces that fit.
        damping = np.where(np.arange(terms.shape[1]) < len(reach), 1e-9, 1e-6)
        self.inverse = np.linalg.inv(terms.T @ terms + np.diag(damping))
        self.coefficients = self.inverse @ (terms.T @ (weights * (values - self.base)))

    def __call__(self, points: Reals) -> Reals:
        values: Reals = self.base + _terms((points - self.origin) / self.reach) @ self.coefficients
        return values

    @property
    def slopes(self) -> Reals:
        """How much each column changes over one reach."""
        slopes: Reals = np.linalg.norm(self.coefficients[: len(self.reach)], axis=0)
        return slopes

    def doubt(self, points: Reals) -> Reals:
        """Variance of the fit at each point, to a factor: a solve there would teach the most."""
        terms = _terms((points - self.origin) / self.reach)
        variance: Reals = ((terms @ self.inverse) * terms).sum(axis=1)
        return variance


def minimize(
    function: Callable[[Reals], Reals],
    allowed: Callable[[Reals], Reals],
    start: Reals,
    reach: Reals,
    rng: np.random.Generator,
) -> Reals:
    """The lowest point in a shrinking cloud, which whole numbers and kinks do not trouble.

    `allowed` moves points to the nearest ones that may be tried.
    """
    best = start
    for spread in 1.5 * 0.6 ** np.arange(14):
        cloud = allowed(best + spread * reach * rng.uniform(-1, 1, (48 * len(start), len(start))))
        cloud[0] = best
        best = cloud[function(cloud).argmin()]
    return best
