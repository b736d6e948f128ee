"""How much a design promises, from the surrogate's view of it. All objectives are minimized."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import erfcx, log_ndtr

from geometry.curves import Reals

#: Gives the mean and the standard deviation at some features.
Predictor = Callable[[Reals], tuple[Reals, Reals]]
_RAYS = 96


def log_expected_gain(mean: Reals, spread: Reals, best: float) -> Reals:
    """Expected improvement, as a logarithm that keeps its slope far out in the tail."""
    z = ((best - mean) / spread).clip(-1e4, 1e4)
    low = np.minimum(z, 0)
    tail = -(low**2) / 2 + np.log(
        np.maximum(0.3989423 + low * erfcx(-low / 2**0.5) / 2, 0.39 / (3 + low**2))
    )
    body = np.log(
        np.maximum(z, 0) * np.exp(log_ndtr(z)) + 0.3989423 * np.exp(-(np.maximum(z, 0) ** 2) / 2)
    )
    return np.asarray(np.log(spread) + np.where(z < 0, tail, body))


@dataclass
class Acquisition:
    """An objective has several `parts` if it is the worst of several smooth things."""

    parts: list[list[Predictor]]
    limits: list[Predictor]
    front: Reals  #: the objectives of the feasible designs that no other beats
    solved: Reals  #: features of designs that were solved
    failed: Reals  #: and of those that were not
    rng: np.random.Generator

    def __post_init__(self) -> None:
        if len(self.front) and len(self.parts) > 1:
            # Volume is summed along rays from a reference point (Golovin and Zhang 2020).
            worst, span = self.front.max(axis=0), np.ptp(self.front, axis=0)
            seen = np.ptp(self.objectives(self.solved)[0], axis=0)
            self._span = np.maximum(span, 0.2 * seen) + 1e-12
            self._reference = worst + 0.2 * self._span
            self._rays = np.abs(self.rng.normal(size=(_RAYS, len(self.parts)))) + 1e-9
            self._rays /= np.linalg.norm(self._rays, axis=1, keepdims=True)
            self._reached = self._lengths(self.front).max(axis=0)

    def _lengths(self, objectives: Reals) -> Reals:
        gains = ((self._reference - objectives) / self._span).T[:, :, None]
        return np.asarray((gains / self._rays.T[:, None]).min(axis=0))

    def objectives(self, x: Reals) -> tuple[Reals, Reals]:
        found = []
        for parts in self.parts:
            mean, spread = np.array([part(x) for part in parts]).swapaxes(0, 1)
            worst = mean.argmax(axis=0), np.arange(len(x))
            found.append((mean[worst], spread[worst]))
        means, spreads = np.array(found).transpose(1, 2, 0)
        return means, spreads

    def expect(self, x: Reals) -> None:
        """Count on designs that are still being solved, so that the next go elsewhere."""
        if len(x) and len(self.front) and len(self.parts) > 1:
            self._reached = np.maximum(
                self._reached, self._lengths(self.objectives(x)[0]).max(axis=0)
            )

    def __call__(self, x: Reals, *, polish: bool) -> Reals:
        """A logarithm. To `polish` is to trust the mean, and seek nothing in what is unknown."""
        daring = 0.1 if polish else 1.0
        score = np.zeros(len(x))
        for limit in self.limits:
            mean, spread = limit(x)
            score += log_ndtr((-mean / spread - (0.5 if polish else 0)).clip(-1e3, 1e3) / daring)
        if len(self.failed):
            odds = (cdist(x, self.solved).min(axis=1) + 1e-9) / (
                cdist(x, self.failed).min(axis=1) + 1e-9
            )
            # No promise can buy a design that is nearer to a failure than to a success.
            score -= 4 * np.log1p((1.3 * odds) ** 8) + 1e7 * (odds > 1)
        if not len(self.front):
            return score
        mean, spread = self.objectives(x)
        if len(self.parts) == 1:
            return score + log_expected_gain(mean[:, 0], daring * spread[:, 0], self.front.min())
        lengths, power = self._lengths(mean - daring * spread), len(self.parts)
        volume = np.maximum(lengths.clip(0) ** power - self._reached**power, 0).mean(axis=1)
        shortfall = np.minimum((lengths - self._reached).max(axis=1), 0)
        return np.asarray(score + np.log(volume + 1e-7) + 50 * shortfall)
