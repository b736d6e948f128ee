"""Evaluate one design: its metrics, its margins and its warnings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from geometry.errors import KernelError
from optimizer.analysis import Analysis
from optimizer.cautions import design_warnings, study_warnings
from optimizer.errors import EvaluationError, StudyError, suggest
from optimizer.life_cautions import life_warnings
from optimizer.metrics import METRICS, applicable, check_applies
from optimizer.study.schema import Design
from optimizer.study.source import Places
from optimizer.study.study import Study, check_is_study
from optimizer.study.variables import Range
from solvers.automatic import AutomaticSolver
from solvers.problem import Solver, SolverError


@dataclass(frozen=True)
class Margin:
    """How a design stands against one limit."""

    metric: str
    side: str
    limit: float
    value: float

    @property
    def margin(self) -> float:
        """Room to spare, as a share of the limit. It is negative when the limit is broken."""
        room = self.value - self.limit if self.side == "min" else self.limit - self.value
        # Rounding must not break a limit that a dimension meets exactly.
        return round(room / (abs(self.limit) or 1), 12) + 0.0


@dataclass(frozen=True)
class Evaluation:
    design: dict[str, Any]  #: every value, by dotted path
    metrics: dict[str, float]
    constraints: tuple[Margin, ...]
    warnings: tuple[str, ...]
    #: Where a crack starts and the loop there, by site. It is empty if no life was computed.
    sites: dict[str, dict[str, float]]

    @property
    def feasible(self) -> bool:
        return all(limit.margin >= 0 for limit in self.constraints)

    def as_dict(self) -> dict[str, Any]:
        return {
            "design": self.design,
            "metrics": self.metrics,
            "feasible": self.feasible,
            "constraints": [vars(limit) | {"margin": limit.margin} for limit in self.constraints],
            "sites": self.sites,
            "warnings": list(self.warnings),
        }


def evaluate(
    study: Study,
    values: Mapping[str, Any] | None = None,
    *,
    metrics: str | Iterable[str] = (),
) -> Evaluation:
    """One design of a study, with `values` set by dotted path. Every variable needs one.

    It computes the study's own metrics and the named `metrics`. With "all", or if the study names
    none, it computes every metric that applies. Raises `StudyError` for bad values or a shape
    that cannot exist, and `EvaluationError` if no solver can be trusted on the design.
    """
    check_is_study(study)
    values = values or {}
    try:
        return evaluate_with(AutomaticSolver(), study, values, metrics)
    except StudyError:  # again, with each value's own place, which is too slow to keep every time
        return evaluate_with(
            AutomaticSolver(), study, values, metrics, study.places_with(values, "values")
        )


def evaluate_with(
    solver: Solver,
    study: Study,
    values: Mapping[str, Any],
    metrics: str | Iterable[str] = (),
    places: Places | None = None,
) -> Evaluation:
    flat, design = study.design(values, places)
    analysis = Analysis(design, study.section(design, places), solver)
    try:
        found = {name: METRICS[name].compute(analysis) for name in _names(study, design, metrics)}
    except KernelError as error:
        raise EvaluationError("mesh", str(error)) from error
    except SolverError as error:
        raise EvaluationError("solve", str(error)) from error
    margins = tuple(
        Margin(limit.metric, limit.side, limit.limit_for(design), found[limit.metric])
        for limit in study.constraints_on(design)
    )
    outside = [
        f"{path} is {flat[path]:g}, outside the study's range of {variable}."
        for path, variable in study.variables.items()
        if isinstance(variable, Range)
        and flat.get(path) is not None
        and not variable.low - 1e-9 <= flat[path] <= variable.high + 1e-9
    ]
    warnings = [*design_warnings(analysis, found), *study_warnings(study), *outside]
    sites = {}
    if any(METRICS[name].life for name in found):
        site = analysis.initiation
        place = {"x": site.point.real, "y": site.point.imag, "notch_sensitivity": site.sensitivity}
        sites["notch"] = place | site.worst_loop
        warnings += life_warnings(design, site)
    flat.pop("load.history.counted", None)  # it is long, and the study has it
    return Evaluation(flat, found, margins, tuple(warnings), sites)


def _names(study: Study, design: Design, asked: str | Iterable[str]) -> list[str]:
    more = [asked] if isinstance(asked, str) else list(asked)
    if more == ["all"] or not (more or study.objectives or study.constraints):
        more = applicable(design)
    limited = (limit.metric for limit in study.constraints_on(design))
    names = list(dict.fromkeys([*study.objectives, *more, *limited]))
    for name in names:
        if name not in METRICS:
            raise StudyError(f"{name} is not a metric.\n{suggest(name, METRICS)}")
        check_applies(name, design, study.places.of(""))
    if "kt" in names and not design.is_stressed:
        raise StudyError(
            study.places.problem(
                "load",
                "has no pressure, so with no overstrain Kt has no meaning.",
                "Give a pressure.",
            )
        )
    return names
