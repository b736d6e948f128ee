"""One descent of the quasi sampler: from random designs to a local optimum.

Ranges are scaled to run from 0 to 1. Each step stays within a reach of the best design, and the
reach shrinks whenever a step brings no gain.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from geometry.curves import Reals
from optimizer.search.surface import Surfaces, minimize

#: Koh and Stephens stop at 1 % of each variable's range, and 1 % of the nominal stress. That is
#: 0.01 in Kt; any other objective is given 1 % of itself.
TOLERANCE = 0.01
_FIRST_REACH, _SECOND_REACH = 0.4, 0.15
_PENALTY = 1e3
_WORST = (np.inf, np.inf)


@dataclass(frozen=True)
class Settings:
    objectives: int
    batch: int  #: designs solved at a time
    absolute: bool  #: whether the tolerance on the objective is an amount, not a share


class Descent:
    """Starts afresh after each local optimum, until two starts have ended on the best one."""

    def __init__(self, steps: Reals, settings: Settings) -> None:
        """`steps` has each variable's step, or zero if it is continuous."""
        self.steps, self.settings = steps, settings
        self.points: list[Reals] = []
        #: For each solved point: the objectives, to be minimized, then the constraints' excesses.
        self.rows: dict[int, list[float]] = {}
        self.failed: list[int] = []
        self.optima: list[float] = []
        self.settled = False  #: whether any start has reached its end
        self.restart()

    def restart(self) -> None:
        self.first = len(self.points)
        self.best: int | None = None
        self.rank = self.rank_before = _WORST  # violation, then objective
        self.reach, self.misses = _FIRST_REACH, 0

    def _tolerance(self, value: float) -> float:
        return TOLERANCE * (1 if self.settings.absolute else abs(value))

    @property
    def finished(self) -> bool:
        best, second, *_ = *sorted(self.optima), np.inf, np.inf
        return len(self.optima) > 1 and second - best <= self._tolerance(best)

    def record(self, index: int, row: list[float] | None) -> None:
        """Take in the result of a point, or None if it failed, and move the reach."""
        rank, count = _WORST, self.settings.objectives
        if row is None:
            self.failed.append(index)
        else:
            self.rows[index] = row
            rank = (sum(max(excess, 0) for excess in row[count:]), row[0])
        if index < self.first or count > 1:
            return
        gained, size = rank < self.rank, len(self.steps)
        if self.best is not None and index >= self.first + size + 2:
            step = np.abs(self.points[index] - self.points[self.best]).max()
            self.misses = 0 if gained else self.misses + 1
            if gained and step > 0.7 * self.reach:
                self.reach = min(1.6 * self.reach, _FIRST_REACH)
            elif not gained or step < 0.2 * self.reach:
                self.reach *= 0.5 ** (1 / size / self.settings.batch)
        if gained:
            self.best, self.rank = index, rank
        if self.reach < TOLERANCE:
            self._settle()

    def _settle(self) -> None:
        """Poor surfaces shrink the reach too. So it is opened again, until that gains nothing."""
        (was_over, was), (over, now) = self.rank_before, self.rank
        if over < 0.9 * was_over or (over == 0 and was - now > self._tolerance(now)):
            self.rank_before, self.reach = self.rank, _SECOND_REACH
            return
        self.settled = True
        if over == 0:
            self.optima.append(now)
        self.restart()

    def next_point(self, rng: np.random.Generator) -> Reals | None:
        """The design to solve next, or None if there is nothing left to do."""
        size = len(self.steps)
        if not size:
            return None if self.points else np.zeros(0)
        if self.finished:
            return None
        tried = np.array(self.points).reshape(-1, size)
        started = self.rows and (self.best is not None or self.settings.objectives > 1)
        point = None
        if started and len(tried) >= self.first + size + 2:
            point = self._step(tried, rng)
        return self._spread_out(tried, rng) if point is None else point

    def _snap(self, points: Reals) -> Reals:
        """The nearest designs that the ranges and their steps allow."""
        points, stepped = points.clip(0, 1), self.steps > 0
        points[:, stepped] = (
            np.round(points[:, stepped] / self.steps[stepped]) * self.steps[stepped]
        )
        return points

    def _spread_out(self, tried: Reals, rng: np.random.Generator) -> Reals | None:
        """Of a few random designs, the one farthest from those already tried."""
        for count in (4, 256):
            cloud = self._snap(
                rng.uniform(-self.steps / 2, 1 + self.steps / 2, (count, len(self.steps)))
            )
            room = _distances(cloud, tried).min(axis=1, initial=2)
            if room.max() > 1e-9:
                return np.array(cloud[room.argmax()])
        return None

    def _step(self, tried: Reals, rng: np.random.Generator) -> Reals | None:
        objectives = self.settings.objectives
        solved, rows = list(self.rows), np.array(list(self.rows.values()))
        radius = self.reach if objectives == 1 else _FIRST_REACH * 0.15 ** rng.uniform()
        reach = np.maximum(radius, self.steps * 1.001)
        feasible = rows[(rows[:, objectives:] <= 0).all(axis=1)]
        scores = (feasible if len(feasible) > 1 else rows)[:, :objectives]
        ideal, span = scores.min(axis=0), np.ptp(scores, axis=0) + 1e-12
        # Shares of 0 or 1 come often, and hold the ends of the front.
        weights = rng.dirichlet(np.full(objectives, 0.7)) / span

        def penalized(values: Reals, clearance: Reals | float = 0.0) -> Reals:
            scaled = (values[:, :objectives] - ideal) * weights
            excess = np.maximum(values[:, objectives:] + clearance, 0).sum(axis=1)
            total: Reals = scaled.max(axis=1) + 0.02 * scaled.sum(axis=1) + _PENALTY * excess
            return total

        center = solved.index(self.best or 0) if objectives == 1 else penalized(rows).argmin()
        surfaces = Surfaces(tried[solved], rows, int(center), reach)
        origin = surfaces.origin
        near = np.argsort(_distances(origin[None], tried)[0])[: 40 * len(reach)]
        lost = np.isin(near, self.failed)

        def allowed(points: Reals) -> Reals:
            """Within reach, and well away from any design that failed."""
            points = self._snap(points.clip(origin - reach, origin + reach))
            if lost.any():
                distance = _distances(points, tried[near])
                points[distance[:, lost].min(axis=1) < distance[:, ~lost].min(axis=1)] = origin
            return points

        # Aim just inside the constraints, since the surfaces are never exact.
        clearance = 0.03 * surfaces.slopes[objectives:] * radius / reach.max()
        point = minimize(lambda x: penalized(surfaces(x), clearance), allowed, origin, reach, rng)
        trusted = self.misses % 2 == 0 or objectives > 1 or self.settings.batch > 1
        if trusted and _distances(point[None], tried).min() > 0.05 * radius:
            return point
        # The surfaces have nothing new to offer, or have just misled: solve where they know least.
        cloud = allowed(origin + reach * rng.uniform(-1, 1, (64 * len(reach), len(reach))))
        room = _distances(cloud, tried).min(axis=1)
        worth = surfaces.doubt(cloud) * room * (room > 0.05 * radius)
        return cloud[worth.argmax()] if worth.max() > 0 else None


def _distances(points: Reals, others: Reals) -> Reals:
    distance: Reals = cdist(points, others, "chebyshev")
    return distance
