"""Pick the best feasible trials, and let none through that finite elements reject."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from joblib import cpu_count
from optuna.trial import FrozenTrial, TrialState

from optimizer.errors import EvaluationError
from optimizer.metrics import METRICS
from optimizer.search.space import violation
from optimizer.search.workers import attempt_all
from optimizer.study.study import Study
from optimizer.verification import Verified, verify


def front(trials: Iterable[FrozenTrial], maximize: Sequence[bool]) -> list[FrozenTrial]:
    """The feasible trials that no other beats in every objective, best first in the first."""
    feasible = [t for t in trials if t.state == TrialState.COMPLETE and violation(t) == 0]
    if not feasible:
        return []
    scores = np.array([t.values for t in feasible]) * np.where(maximize, -1, 1)
    kept: list[int] = []
    for index in np.lexsort(scores.T[::-1]):
        if not (scores[kept] <= scores[index]).all(axis=1).any():
            kept.append(index)
    return [feasible[index] for index in kept]


def nearest_miss(trials: Iterable[FrozenTrial]) -> FrozenTrial | None:
    return min((t for t in trials if t.state == TrialState.COMPLETE), key=violation, default=None)


def verified_front(
    study: Study, trials: list[FrozenTrial], jobs: int | None, on_check: Callable[[int, int], None]
) -> tuple[list[Verified], list[int]]:
    """The front, each design checked, and the numbers of the trials that failed their check."""
    maximize = [METRICS[name].maximize for name in study.objectives]
    candidates = [trial for trial in trials if not trial.user_attrs.get("repeat")]
    passed: dict[int, Verified] = {}
    rejected: list[int] = []
    while True:
        best = front((t for t in candidates if t.number not in rejected), maximize)
        new = [trial for trial in best if trial.number not in passed]
        if not new:
            return [passed[trial.number] for trial in best], rejected
        on_check(0, len(new))
        # A check takes about as long as starting a worker, so a few are quicker done here.
        workers = jobs or max(1, min(cpu_count(), len(new) // 4))
        outcomes = attempt_all(partial(verify, study), [trial.params for trial in new], workers)
        for done, (trial, outcome) in enumerate(zip(new, outcomes, strict=True), 1):
            if isinstance(outcome, EvaluationError):
                raise outcome
            if outcome.confirmed:
                passed[trial.number] = replace(outcome, trial=trial.number)
            else:
                rejected.append(trial.number)
            on_check(done, len(new))
