"""Steps that lower the worst point of a surface, by linear programming in a trust region."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import linprog

from geometry.curves import Reals
from optimizer.errors import StudyError
from optimizer.search.slopes import PENALTY, Linear, free_excess, linearize
from optimizer.study.study import Study
from optimizer.study.variables import Range, Values, Variable

_FIRST_REACH, _LEAST_REACH, _LEAST_GAIN = 0.08, 3e-4, 2e-5
_REPAIRS = 12


def _step(linear: Linear, shares: Reals, reach: float) -> tuple[Reals, float]:
    """The move with the least merit, and that merit. Of equal moves, it takes the shortest."""
    count, objective, limits = len(shares), linear.objective, linear.limits
    rows = np.vstack([objective, limits])
    # The unknowns: each move up, each move down, the objective's peak, and the worst excess.
    peaks = np.repeat(-np.eye(2), [len(objective), len(limits)], axis=0)
    room = np.minimum(np.concatenate([1 - shares, shares]).clip(0), reach)
    found = linprog(
        [*np.full(2 * count, 1e-4), 1, PENALTY],
        np.hstack([rows[:, 1:], -rows[:, 1:], peaks]),
        -rows[:, 0] - np.repeat([0, 1e-6], [len(objective), len(limits)]),
        bounds=[*((0, most) for most in room), (None if len(objective) else 0, None), (0, None)],
    )
    if found.x is None:
        return np.zeros(count), np.inf
    return found.x[:count] - found.x[count:-2], float(found.x[-2] + PENALTY * found.x[-1])


def _shares(variables: dict[str, Variable], paths: list[str], values: Values) -> Reals:
    ranges = {path: v for path, v in variables.items() if isinstance(v, Range)}
    return np.array([ranges[path].share(values[path]) for path in paths])


def _moved(
    variables: dict[str, Variable], linear: Linear, values: Values, reach: float
) -> tuple[Values, float]:
    shares = _shares(variables, linear.paths, values)
    step, merit = _step(linear, shares, reach)
    moved = {p: variables[p].at(x) for p, x in zip(linear.paths, shares + step, strict=True)}
    return values | moved, merit


def repair(study: Study, values: Values) -> tuple[Values, bool] | None:
    """A design nearby that meets the limits which need no solve, and whether it does.

    None if the shape cannot exist.
    """
    try:
        excess, reach, linear = free_excess(study, values), 0.25, None
    except StudyError:
        return None
    for _ in range(_REPAIRS):
        if excess <= 0:
            break
        linear = linear or linearize(study, values, free=True)
        assert linear
        moved, promised = _moved(study.variables, linear, values, reach)
        if promised > 0.99 * PENALTY * excess:
            break
        try:
            left = free_excess(study, moved)
        except StudyError:
            left = np.inf
        if left < excess:
            values, excess, linear = moved, left, None
        else:
            reach /= 3
    return values, excess <= 0


class Minimax:
    """One descent. It is told of its own trials in order, so it can be rebuilt from them."""

    def __init__(self, variables: dict[str, Variable]) -> None:
        self._variables, self._reach = variables, _FIRST_REACH
        self._best: tuple[Values, Linear] | None = None
        self.tried = 0

    @property
    def bar(self) -> float:
        """The merit that a design must be below, for its slopes to be worth solving."""
        return self._best[1].merit if self._best else np.inf

    def tell(self, values: Values, slopes: dict[str, Any] | None) -> None:
        self.tried += 1
        linear = Linear.from_dict(slopes) if slopes else None
        if not (linear and linear.merit < self.bar):
            self._reach /= 2.5
            return
        if self._best:
            old, before = self._best
            step = _shares(self._variables, before.paths, values)
            step -= _shares(self._variables, before.paths, old)
            promised = before.merit - (before.objective @ np.append(1, step)).max()
            kept = (before.merit - linear.merit) / max(promised, 1e-12)
            size = min(float(np.abs(step).max(initial=0)), self._reach)
            self._reach = min(size * (1.7 if kept > 0.6 else 1 if kept > 0.25 else 0.6), 0.2)
        self._best = values, linear

    def propose(
        self, screen: Callable[[Values], tuple[Values, bool] | None], pending: Sequence[Values]
    ) -> Values | None:
        """None once it has converged. Beside designs still being solved, it tries other reaches."""
        if not self._best:
            return None
        values, linear = self._best
        reach = self._reach
        while reach > _LEAST_REACH:
            moved, merit = _moved(self._variables, linear, values, reach)
            if linear.merit - merit < _LEAST_GAIN:
                break
            if (found := screen(moved)) and found[0] not in (values, *pending):
                return found[0]
            reach /= 2.5
        return None
