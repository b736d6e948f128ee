"""From a study and some values to the analysis of that design."""

from collections.abc import Mapping
from typing import Any

from optimizer.errors import EvaluationError, StudyError
from optimizer.physics.analysis import Analysis
from optimizer.physics.hole import HoleAnalysis
from optimizer.physics.tolerances import Neighbours
from optimizer.study.places import Places
from optimizer.study.study import Study
from solvers.problem import Solver


def analyse(
    study: Study,
    values: Mapping[str, Any],
    solver: Solver,
    places: Places | None = None,
    beside: Analysis | None = None,
) -> Analysis:
    flat, design = study.design(values, places)

    def changed(changes: dict[str, float]) -> Analysis:
        try:
            return analyse(study, flat | changes, solver, beside=beside)
        except StudyError as error:
            reason = "Within its tolerances, this design cannot exist. "
            raise EvaluationError("geometry", reason + str(error).partition(": ")[2]) from None

    def nearby() -> Neighbours[Analysis]:
        return Neighbours(design, study.tolerances, changed)

    kind = HoleAnalysis if design.cross_bore else Analysis
    return kind(design, study.section(design, places), solver, flat, nearby, beside)
