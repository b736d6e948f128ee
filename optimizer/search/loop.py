"""Ask a sampler for designs, evaluate them, and store each as it finishes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import optuna
from optuna.trial import FrozenTrial, TrialState

from optimizer.errors import EvaluationError
from optimizer.evaluation import Evaluation, evaluate
from optimizer.metrics import METRICS
from optimizer.results.store import Store, directions
from optimizer.search.descent import Settings
from optimizer.search.grid import GridSampler
from optimizer.search.quasi import QuasiSampler
from optimizer.search.space import Planner, distributions
from optimizer.search.workers import attempt_all
from optimizer.study.study import Study


class Ending(NamedTuple):
    early: str | None = None  #: why the search ended before its last trial
    converged: bool = True


def search(study: Study, store: Store, jobs: int, on_trial: Callable[[int], None]) -> Ending:
    """Go on until the store has the study's number of trials, or the sampler has no more.

    The sampler works on a copy of the trials in memory. SQLite is written once for each finished
    trial, so a search that is killed leaves no trial half done.
    """
    stored, wanted = store.trials(), study.search.trials
    stop, restarts = store.recall("stop"), store.recall("restarts") or []
    if stop and stop["trials"] == len(stored):
        if wanted <= stop["of"] and stop["method"] == study.search.method:
            return Ending(stop["why"])
        store.remember("restarts", restarts := [*restarts, len(stored)])
    key = partial(_design_key, study)
    sampler = _sampler(study, len(stored), tuple(restarts), jobs)
    memory = optuna.create_study(sampler=sampler, directions=directions(study))
    memory.add_trials([_for_sampler(trial) for trial in stored])
    space, count = distributions(study.variables), len(stored)
    # Variables with steps bring the same design up again. Its trial is copied, not solved.
    known = {key(trial.params): trial for trial in stored}
    while count < wanted:
        batch: list[optuna.Trial] = []
        while len(batch) < min(jobs, wanted - count):
            if isinstance(sampler, Planner) and not sampler.plan(memory):
                break
            batch.append(memory.ask(space))
        if not batch:
            assert isinstance(sampler, Planner)
            why = sampler.ending if study.variables else "the study has no variables"
            stop = {"trials": count, "of": wanted, "method": study.search.method, "why": why}
            store.remember("stop", stop)
            return Ending(why)
        new = {key(t.params): t.params for t in batch if key(t.params) not in known}
        outcomes = attempt_all(partial(evaluate, study), list(new.values()), jobs)
        for trial in batch:
            if first := known.get(key(trial.params)):
                record = store.add_repeat(first, trial.params, trial.datetime_start)
            else:
                outcome: Evaluation | EvaluationError = next(outcomes)
                record = store.add(trial.params, space, outcome, trial.datetime_start)
                known[key(trial.params)] = record
            told = _for_sampler(record)
            for name, excess in told.constraints.items():
                trial.set_constraint(name, excess)
            memory.tell(trial, told.values, told.state)
            count += 1
            on_trial(count)
    return Ending(converged=not isinstance(sampler, Planner) or sampler.converged(memory))


def _design_key(study: Study, params: dict[str, object]) -> tuple[object, ...]:
    return tuple(sorted(study.used(params).items()))


def _for_sampler(trial: FrozenTrial) -> FrozenTrial:
    """Samplers ignore a failed trial and would ask for it again, so they see it as infeasible."""
    failed = trial.state != TrialState.COMPLETE
    named = {name: x for name, x in trial.constraints.items() if not name.isdigit()}
    return optuna.trial.create_trial(
        state=TrialState.PRUNED if failed else TrialState.COMPLETE,
        values=None if failed else trial.values,
        params=trial.params,
        distributions=trial.distributions,
        constraints={"failed": 1e9} if failed else named,
    )


def _sampler(
    study: Study, done: int, restarts: tuple[int, ...], jobs: int
) -> optuna.samplers.BaseSampler:
    name, seed = study.search.sampler, study.search.seed
    if name == "grid" or not study.variables:
        return GridSampler(study.variables, study.search.trials, seed, partial(_design_key, study))
    if name == "quasi":
        lives = tuple(METRICS[objective].life for objective in study.objectives)
        settings = Settings(len(lives), jobs, lives[0] or study.objectives[0].startswith("kt"))
        return QuasiSampler(
            study.variables, seed, settings, logarithmic=lives, restarts=restarts, used=study.used
        )
    # With the same seed, a resumed search would draw its first designs all over again.
    seed = int(np.random.SeedSequence([seed, done]).generate_state(1)[0])
    if name == "tpe":
        return optuna.samplers.TPESampler(seed=seed)
    population = min(max(study.search.trials // 10, 8), 50)
    return optuna.samplers.NSGAIISampler(seed=seed, population_size=population)
