"""What to know of a run as a whole."""

from collections.abc import Iterator

from optimizer.cautions.design import study_warnings
from optimizer.results.export import solid_length
from optimizer.results.names import STEP
from optimizer.results.summary import Results
from optimizer.search.trial import Trial
from optimizer.study.study import Study
from optimizer.verification import Verified


def run_warnings(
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
    if best and (count := _ties(study, best, trials)) > 1:
        yield (
            f"{count} designs tie in {' and '.join(study.objectives)}, so the choice among them is "
            "arbitrary. Add an objective that tells them apart."
        )
    if study.baseline and (unset := ", ".join(study.unset_in_baseline)):
        outcome = "takes the best design's" if baseline else "was left out"
        yield f"The baseline gives no value for {unset}, so it {outcome}."
    nominal = {entry.metrics["nominal_stress"] for entry in (best, baseline) if entry}
    if len(nominal) > 1 and {"kt", "kt_pressure"} & {*study.objectives}:
        yield "The baseline's Kt is on another nominal stress. Compare peak_stress instead."
    if best and (design := study.design(best.design)[1]).notch and not design.has("notch.length"):
        yield f"The study has no notch.length, so {STEP} is {solid_length(design):g} mm long."


def _ties(study: Study, best: Verified, trials: list[Trial]) -> int:
    """How many feasible designs score exactly as the best does, with itself."""
    assert best.trial is not None
    score = trials[best.trial].values
    same = (t for t in trials if t.values == score and not t.violation)
    return len({tuple(sorted(study.used(trial.params).items())) for trial in same})
