"""Ask a sampler for designs, evaluate them, and store each as it finishes."""

from collections.abc import Callable
from functools import partial

import numpy as np
import optuna
from optuna.trial import FrozenTrial, TrialState

from optimizer.errors import EvaluationError
from optimizer.evaluation import Evaluation, evaluate
from optimizer.results.store import Store, directions
from optimizer.search.grid import GridSampler
from optimizer.search.quasi import QuasiSampler
from optimizer.search.space import Planner, distributions
from optimizer.search.workers import attempt_all
from optimizer.study.study import Study


def search(study: Study, store: Store, jobs: int, on_trial: Callable[[int], None]) -> str | None:
    """Go on until the store has the study's number of trials. Returns why, if it ends sooner.

    The sampler works on a copy of the trials in memory. SQLite is written once for each finished
    trial, so a search that is killed leaves no trial half done.
    """
    stored, wanted = store.trials(), study.search.trials
    stop = store.recall("stop")
    if stop and stop["trials"] == len(stored) and stop["sampler"] == study.search.sampler:
        if wanted <= stop["of"]:
            return str(stop["why"])
        store.remember("restart", len(stored))
    sampler = _sampler(study, len(stored), store.recall("restart") or 0, jobs)
    memory = optuna.create_study(sampler=sampler, directions=directions(study))
    memory.add_trials([_for_sampler(trial) for trial in stored])
    space, count = distributions(study.variables), len(stored)
    # Variables with steps bring the same design up again. Its trial is copied, not solved.
    known = {_key(trial.params): trial for trial in stored}
    while count < wanted:
        batch: list[optuna.Trial] = []
        while len(batch) < min(jobs, wanted - count):
            if isinstance(sampler, Planner) and not sampler.plan(memory):
                break
            batch.append(memory.ask(space))
        if not batch:
            assert isinstance(sampler, Planner)
            why = sampler.ending if study.variables else "the study has no variables"
            stop = {"trials": count, "of": wanted, "sampler": study.search.sampler, "why": why}
            store.remember("stop", stop)
            return why
        new = {_key(t.params): t.params for t in batch if _key(t.params) not in known}
        outcomes = attempt_all(partial(evaluate, study), list(new.values()), jobs)
        for trial in batch:
            if first := known.get(_key(trial.params)):
                record = store.add_repeat(first, trial.datetime_start)
            else:
                outcome: Evaluation | EvaluationError = next(outcomes)
                record = store.add(trial.params, space, outcome, trial.datetime_start)
                known[_key(trial.params)] = record
            told = _for_sampler(record)
            for name, excess in told.constraints.items():
                trial.set_constraint(name, excess)
            memory.tell(trial, told.values, told.state)
            count += 1
            on_trial(count)
    return None


def _key(params: dict[str, object]) -> tuple[object, ...]:
    return tuple(sorted(params.items()))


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


def _sampler(study: Study, done: int, restart: int, jobs: int) -> optuna.samplers.BaseSampler:
    name, seed = study.search.sampler, study.search.seed
    if name == "grid" or not study.variables:
        return GridSampler(study.variables, study.search.trials, seed)
    if name == "quasi":
        kt = study.objectives[0].startswith("kt")
        return QuasiSampler(study.variables, seed, restart=restart, batch=jobs, kt=kt)
    # With the same seed, a resumed search would draw its first designs all over again.
    seed = int(np.random.SeedSequence([seed, done]).generate_state(1)[0])
    if name == "tpe":
        return optuna.samplers.TPESampler(seed=seed)
    population = min(max(study.search.trials // 10, 8), 50)
    return optuna.samplers.NSGAIISampler(seed=seed, population_size=population)
