"""A study's variables as Optuna sees them, and the base of our own samplers."""

from abc import abstractmethod
from typing import Any

import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.trial import FrozenTrial

from optimizer.study.variables import Choice, Variable


def distributions(variables: dict[str, Variable]) -> dict[str, BaseDistribution]:
    def convert(variable: Variable) -> BaseDistribution:
        if isinstance(variable, Choice):
            return CategoricalDistribution(variable.extremes)
        if variable.whole:
            step = int(variable.step or 1)
            return IntDistribution(int(variable.low), int(variable.high), step=step)
        return FloatDistribution(variable.low, variable.high, step=variable.step)

    return {path: convert(variable) for path, variable in variables.items()}


class Planner(optuna.samplers.BaseSampler):
    """A sampler that picks whole designs, and that can tell when there is nothing left to try.

    The loop calls `plan` before each `ask`. Optuna then reads that design out of the sampler. In
    Optuna's own loop, it plans as each trial begins.
    """

    #: Why the search ends when `plan` has no design.
    ending: str
    #: If it is set with a plan, that design's slopes are wanted, should its merit be below this.
    bar: float | None = None
    _planned: dict[str, Any]
    _ready = False

    @abstractmethod
    def propose(self, study: optuna.Study) -> dict[str, Any] | None:
        """The next design's variables, or None if there is none for now."""

    def converged(self, study: optuna.Study) -> bool:
        """False if it can tell that more trials would still gain."""
        return True

    def errors(self, study: optuna.Study) -> dict[Any, float]:
        """The cross-validated error of each of its models."""
        return {}

    def plan(self, study: optuna.Study) -> bool:
        design = self.propose(study)
        self._planned, self._ready = design or {}, design is not None
        return self._ready

    def before_trial(self, study: optuna.Study, trial: FrozenTrial) -> None:
        if not (self._ready or self.plan(study)):
            raise RuntimeError(f"There is no design left to try: {self.ending}.")
        self._ready = False

    def infer_relative_search_space(
        self, study: optuna.Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        return {}

    def sample_relative(
        self, study: optuna.Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        return {}

    def sample_independent(
        self,
        study: optuna.Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        return self._planned[param_name]
