"""Run a study: search, check the winners, and write the result folder."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from geometry.errors import KernelError
from geometry.kernel import load_gmsh
from optimizer.cautions.design import study_warnings
from optimizer.errors import EvaluationError, StudyError
from optimizer.results.export import solid_length, write_design
from optimizer.results.folder import DXF, LIVES, STEP, open_for_run, with_stored_sampler
from optimizer.results.summary import Results, write_summary, write_trials
from optimizer.results.winners import CHECK_SECONDS, nearest_miss, verified_front
from optimizer.search.cluster import ClusterPool
from optimizer.search.loop import search
from optimizer.search.trial import Trial
from optimizer.search.workers import Pool, local_pool
from optimizer.study.messages import checked
from optimizer.study.schema import Search
from optimizer.study.source import Places
from optimizer.study.study import Study, check_is_study
from optimizer.verification import Verified, verify
from solvers.progress import Progress

MAX_JOBS = 256
_UNCONVERGED = "The trials ran out before the search converged. Run again with more --trials."


def run(
    study: Study,
    out: str | os.PathLike[str] | None = None,
    *,
    trials: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Search a study into the folder `out`, by default results/NAME, or go on with it there.

    `trials` is the total for the folder. With no feasible design, the results' `best` is None.
    `jobs` is a number of processes here or, with a Dask `scheduler`, of designs solved at once.
    """
    return run_with(lambda *_: None, study, out, trials, seed, jobs, scheduler)


def run_with(
    progress: Progress,
    study: Study,
    out: str | os.PathLike[str] | None,
    trials: int | None,
    seed: int | None,
    jobs: int | None,
    scheduler: str | None,
) -> Results:
    study = _ready(study, trials, seed)
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise StudyError(f"--jobs: is {jobs}.\nGive a number of workers from 1 to {MAX_JOBS}.")
    folder = Path(out) if out is not None else Path("results", _file_name(study.name))
    load_gmsh()  # the checks at the end need it, and now is the time to find that it is missing
    study = with_stored_sampler(folder, study)
    with (
        open_for_run(folder, study) as store,
        local_pool(jobs or 1) if scheduler is None else ClusterPool(scheduler, jobs) as pool,
    ):
        progress("Searching", len(store), wanted := study.search.trials)
        try:
            ending = search(study, store, pool, lambda done: progress("Searching", done, wanted))
        except BaseException:
            with suppress(OSError):  # a full disk must not hide what stopped the search
                write_trials(folder, study, list(store.trials()))
            raise
        write_trials(folder, study, finished := list(store.trials()))
        progress("Searching", len(finished), len(finished))
        pareto, rejected = verified_front(
            study, finished, pool, not (jobs or scheduler), partial(progress, "Checking")
        )
        store.remember("rejected", rejected)
        miss = None if pareto else nearest_miss(finished)
        failures = Counter(t.user_attrs["stage"] for t in finished if "stage" in t.user_attrs)
        results = Results(
            folder=folder,
            name=study.name,
            objectives=study.objectives,
            pareto=tuple(pareto),
            baseline=_baseline(study, pareto[0] if pareto else None, pool),
            nearest_miss=replace(verify(study, miss.params), trial=miss.number) if miss else None,
            trials=len(finished),
            evaluations=sum(map(_was_solved, finished)),
            failures=dict(failures),
            stopped=ending.early,
            warnings=() if ending.converged else (_UNCONVERGED,),
            slope_solves=sum(len(t.slopes["paths"]) + 1 for t in finished if t.slopes),
            surrogate_error=ending.errors,
        )
        results = replace(
            results, warnings=(*results.warnings, *_warnings(study, results, finished, rejected))
        )
        return _write(study, results)


def _write(study: Study, results: Results) -> Results:
    if best := results.best:
        for name in (STEP, DXF):
            try:
                write_design(study.design(best.design)[1], results.folder / name)
            except KernelError as error:
                (results.folder / name).unlink(missing_ok=True)  # it would be an earlier best
                lost = f"{name} could not be written. {error}"
                results = replace(results, warnings=(*results.warnings, lost))
        if study.follows_cracks and best.cracks:
            from optimizer.results.lives import plot_lives

            plot_lives(study, best, results.folder / LIVES)
    write_summary(results)
    return results


def _ready(study: Study, trials: int | None, seed: int | None) -> Study:
    check_is_study(study)
    if not study.objectives:
        fix = "Add what to optimize, such as `objectives: [kt]`, or use `optimize evaluate`."
        raise StudyError(study.places.problem("objectives", "is missing.", fix))
    given = {
        key: value for key, value in {"trials": trials, "seed": seed}.items() if value is not None
    }
    flags = Places({key: f"--{key}" for key in given})
    return replace(study, search=checked(Search, study.search.model_dump() | given, flags))


def _baseline(study: Study, best: Verified | None, pool: Pool) -> Verified | None:
    """None too if the best design's values do not complete it, or not to a possible shape."""
    if not study.baseline:
        return None
    values = study.baseline_beside(best.design if best else {})
    found = pool.submit(partial(verify, study), values, CHECK_SECONDS).result()
    if isinstance(found, EvaluationError) and found.stage != "geometry":
        raise found
    return None if isinstance(found, EvaluationError) else found


def _file_name(name: str) -> str:
    return re.sub(r"[^\w.-]+", "-", name).strip(".-")[:60] or "study"


def _was_solved(trial: Trial) -> bool:
    return not trial.user_attrs.get("repeat") and trial.user_attrs.get("stage") != "geometry"


def _warnings(
    study: Study, results: Results, trials: list[Trial], rejected: list[int]
) -> Iterator[str]:
    yield from study_warnings(study)
    for stage, count in results.failures.items():
        first = next(trial for trial in trials if trial.user_attrs.get("stage") == stage)
        reason = first.user_attrs["reason"].replace("\n", " ")
        yield f"{count} of {len(trials)} trials failed in {stage}. Trial {first.number}: {reason}"
    if rejected:
        numbers = ", ".join(map(str, rejected))
        yield f"Finite elements found a constraint broken, so these trials were dropped: {numbers}."
    best, baseline = results.best, results.baseline
    if best and best.governing_site == "bore" and "life" in study.objectives:
        spare = best.metrics.get("life_notch", 0) > 1.2 * best.metrics["life"]
        if spare and any(path.startswith("notch.relief") for path in study.variables):
            yield (
                "The bore governs, so the relief was not shaped for its own life. To have that "
                "too, add life_notch to the objectives."
            )
    if study.baseline and (unset := ", ".join(study.unset_in_baseline)):
        outcome = "takes the best design's" if baseline else "was left out"
        yield f"The baseline gives no value for {unset}, so it {outcome}."
    nominal = {entry.metrics["nominal_stress"] for entry in (best, baseline) if entry}
    if len(nominal) > 1 and {"kt", "kt_pressure"} & {*study.objectives}:
        yield "The baseline's Kt is on another nominal stress. Compare peak_stress instead."
    if best and (design := study.design(best.design)[1]).notch and not design.has("notch.length"):
        yield f"The study has no notch.length, so {STEP} is {solid_length(design):g} mm long."
