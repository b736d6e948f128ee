"""Koh and Stephens' quasi-optimization (1992, section 4.2.2).

It starts from random designs, fits least-squares quadratics to the objective and the constraints,
and solves the design at their penalized minimum, over and over. The step is limited to a region
about the best design, which shrinks whenever a step brings no gain.
"""

from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import optuna
from optuna.trial import FrozenTrial, TrialState
from scipy.spatial.distance import cdist

from geometry.curves import Reals
from optimizer.search.space import Planner, violation
from optimizer.search.surface import Surfaces, minimize
from optimizer.study.variables import Choice, Range, Variable

#: Their tolerances: 1 % of each variable's range, and 1 % of the nominal stress. That is 0.01 in
#: Kt; any other objective is given 1 % of itself.
TOLERANCE = 0.01
_FIRST_REACH = 0.4
_PENALTY = 1e3


@dataclass
class _Descent:
    """The trials for one combination of the choices, with the ranges scaled to run from 0 to 1."""

    points: list[Reals] = field(default_factory=list)
    #: For each finished point: the objectives, to be minimized, then the constraints' excesses.
    rows: dict[int, list[float]] = field(default_factory=dict)
    failed: list[int] = field(default_factory=list)
    first: int = 0  #: points before this are from an earlier start
    best: int | None = None
    rank: tuple[float, float] = (np.inf, np.inf)
    history: list[float] = field(default_factory=list)  #: the best objective after each trial
    reach: float = _FIRST_REACH
    misses: int = 0


class QuasiSampler(Planner):
    """Its state is a function of the stored trials, so a resumed search goes on where it was.

    Each combination of choices has a descent of its own, in turn. With several objectives, each
    step aims at a random point of the front. Trials before number `restart` only inform the fit.
    """

    ending = "the variables and the objective are within Koh's tolerances"

    def __init__(
        self,
        variables: dict[str, Variable],
        seed: int,
        *,
        restart: int = 0,
        batch: int = 1,
        kt: bool = False,
    ) -> None:
        self._ranges = {
            p: v for p, v in variables.items() if isinstance(v, Range) and v.levels != 1
        }
        self._choices = {
            path: variable.extremes if isinstance(variable, Choice) else (variable.at(0),)
            for path, variable in variables.items()
            if path not in self._ranges
        }
        self._steps = np.array(
            [1 / (v.levels - 1) if v.levels else 0 for v in self._ranges.values()]
        )
        self._start = len(self._ranges) + 2
        self._seed, self._restart, self._batch, self._kt = seed, restart, batch, kt
        self._descents: dict[tuple[Any, ...], _Descent] = {}
        self._slots: list[tuple[_Descent, int]] = []
        self._digested = 0

    def propose(self, study: optuna.Study) -> dict[str, Any] | None:
        trials = study.get_trials(deepcopy=False)
        self._read(trials, [-1 if d.name == "MAXIMIZE" else 1 for d in study.directions])
        rng = np.random.default_rng([self._seed, len(trials)])
        fresh = (key for key in product(*self._choices.values()) if key not in self._descents)
        turns = sorted(self._descents, key=lambda key: len(self._descents[key].points))
        if (key := next(fresh, None)) is not None:
            turns.insert(0, key)
        for key in turns:
            descent = self._descents.get(key, _Descent())
            if (point := self._next(descent, len(study.directions), rng)) is not None:
                values = (v.at(x) for v, x in zip(self._ranges.values(), point, strict=True))
                return dict(zip([*self._choices, *self._ranges], [*key, *values], strict=True))
        return None

    def _read(self, trials: list[FrozenTrial], signs: list[int]) -> None:
        """Take in the new trials, and then the results of those that have finished, in order."""
        for trial in trials[len(self._slots) :]:
            key = tuple(trial.params[path] for path in self._choices)
            descent = self._descents.setdefault(key, _Descent())
            self._slots.append((descent, len(descent.points)))
            descent.points.append(
                np.array([v.share(trial.params[p]) for p, v in self._ranges.items()])
            )
            descent.first += trial.number < self._restart
        for trial in trials[self._digested :]:
            if not trial.state.is_finished():
                break
            descent, index = self._slots[trial.number]
            self._digested += 1
            rank = (np.inf, np.inf)
            if trial.state == TrialState.COMPLETE:
                values = [sign * value for sign, value in zip(signs, trial.values, strict=True)]
                descent.rows[index] = values + [x for _, x in sorted(trial.constraints.items())]
                rank = (violation(trial), values[0])
            else:
                descent.failed.append(index)
            if index >= descent.first:
                self._judge(descent, index, rank)

    def _judge(self, descent: _Descent, index: int, rank: tuple[float, float]) -> None:
        """Move the region after a trial. It halves after a batch of misses for each variable."""
        gained = rank < descent.rank
        if descent.best is not None and index >= descent.first + self._start:
            step = np.abs(descent.points[index] - descent.points[descent.best]).max()
            descent.misses = 0 if gained else descent.misses + 1
            if gained and step > 0.8 * descent.reach:
                descent.reach = min(1.5 * descent.reach, _FIRST_REACH)
            elif not gained or step < 0.2 * descent.reach:
                descent.reach *= 0.5 ** (1 / max(len(self._ranges), 1) / self._batch)
        if gained:
            descent.best, descent.rank = index, rank
        descent.history.append(descent.rank[1])

    def _converged(self, descent: _Descent) -> bool:
        recent = descent.history[-self._start :]
        tolerance = TOLERANCE * (1 if self._kt else abs(recent[-1]))
        settled = descent.reach < TOLERANCE and abs(recent[0] - recent[-1]) <= tolerance
        # A start that ends on an infeasible design is not an answer, so the search roams on.
        return settled and descent.rank[0] == 0

    def _next(self, descent: _Descent, objectives: int, rng: np.random.Generator) -> Reals | None:
        size = len(self._ranges)
        if not size:
            return None if descent.points else np.zeros(0)
        tried = np.array(descent.points).reshape(-1, size)
        if descent.best is None or len(tried) < descent.first + self._start:
            return self._spread_out(tried, rng)
        if objectives == 1 and self._converged(descent):
            return None
        if objectives == 1 and descent.rank[0] > 0 and descent.reach < TOLERANCE:
            return self._spread_out(tried, rng)
        point = self._step(descent, tried, objectives, rng)
        if point is None and (objectives > 1 or descent.rank[0] > 0):
            return self._spread_out(tried, rng)
        return point

    def _snap(self, points: Reals) -> Reals:
        """The nearest designs that the ranges and their steps allow."""
        points, stepped = points.clip(0, 1), self._steps > 0
        points[:, stepped] = (
            np.round(points[:, stepped] / self._steps[stepped]) * self._steps[stepped]
        )
        return points

    def _spread_out(self, tried: Reals, rng: np.random.Generator) -> Reals | None:
        """Of a few random designs, the one farthest from those already tried."""
        for count in (4, 256):
            cloud = self._snap(
                rng.uniform(-self._steps / 2, 1 + self._steps / 2, (count, len(self._steps)))
            )
            room = _distances(cloud, tried).min(axis=1, initial=2)
            if room.max() > 1e-9:
                return np.array(cloud[room.argmax()])
        return None

    def _step(
        self, descent: _Descent, tried: Reals, objectives: int, rng: np.random.Generator
    ) -> Reals | None:
        solved, rows = list(descent.rows), np.array(list(descent.rows.values()))
        radius = descent.reach if objectives == 1 else _FIRST_REACH * 0.15 ** rng.uniform()
        reach = np.maximum(radius, self._steps * 1.001)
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

        center = solved.index(descent.best or 0) if objectives == 1 else penalized(rows).argmin()
        surfaces = Surfaces(tried[solved], rows, int(center), reach)
        origin = surfaces.origin
        near = np.argsort(_distances(origin[None], tried)[0])[: 40 * len(reach)]
        lost = np.isin(near, descent.failed)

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
        trusted = descent.misses % 2 == 0 or objectives > 1 or self._batch > 1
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
