"""Every combination of the variables' values, once."""

import math
import random
from collections.abc import Iterator
from typing import Any

import optuna

from optimizer.search.space import Planner
from optimizer.study.variables import Variable


class GridSampler(Planner):
    """A range with no step gets as many even levels as the trials allow, and at least two.

    Optuna's own grid needs its `optimize` loop, and cannot go on from a grid of another size.
    """

    ending = "every point of the grid has been tried"

    def __init__(self, variables: dict[str, Variable], trials: int, seed: int) -> None:
        known = [variable.levels for variable in variables.values() if variable.levels]
        free = max(len(variables) - len(known), 1)
        even = max(2, math.floor((trials / math.prod(known)) ** (1 / free) + 1e-9))
        self._variables = variables
        self._levels = [variable.levels or even for variable in variables.values()]
        self._seed = seed
        self._points: Iterator[dict[str, Any]] | None = None

    def propose(self, study: optuna.Study) -> dict[str, Any] | None:
        if self._points is None:
            seen = {self._key(trial.params) for trial in study.get_trials(deepcopy=False)}
            self._points = (point for point in self._walk() if self._key(point) not in seen)
        return next(self._points, None)

    def _key(self, point: dict[str, Any]) -> tuple[Any, ...]:
        return tuple(point[path] for path in self._variables)

    def _walk(self) -> Iterator[dict[str, Any]]:
        """Long strides through the grid, so that a search cut short still covers all of it."""
        total = math.prod(self._levels)
        stride, start = max(1, total * 618 // 1000), random.Random(self._seed).randrange(total)
        while math.gcd(stride, total) != 1:
            stride += 1
        for count in range(total):
            index, point = (start + count * stride) % total, {}
            for (path, variable), levels in zip(self._variables.items(), self._levels, strict=True):
                index, level = divmod(index, levels)
                point[path] = variable.at(level / max(levels - 1, 1))
            yield point
