"""A design from a result folder, as a CAD file."""

import json
from contextlib import closing
from pathlib import Path
from typing import Any

from geometry import cad, drilled_cad
from optimizer.errors import NoFeasibleDesignError, StudyError
from optimizer.evaluation import Evaluation, evaluation_of
from optimizer.files import check_target, replacing
from optimizer.physics.analyse import analyse
from optimizer.results.fields import write_fields
from optimizer.results.folder import DATABASE, OWN_FILES, STUDY, SUMMARY, open_to_read
from optimizer.study.loader import load_study
from optimizer.study.schema import Design
from optimizer.study.study import Study
from solvers.automatic import AutomaticSolver

_KINDS = {".step": ".step", ".stp": ".step", ".dxf": ".dxf", ".csv": ".csv"}


def solid_length(design: Design) -> float:
    """The length in the study or, where the study gives none, one outside diameter."""
    drilled = design.drilled()
    usual = max(2 * design.vessel.outer_radius, 6 * drilled.axial_radius if drilled else 0)
    return (design.feature and design.feature.length) or usual


def write_design(design: Design, path: Path) -> None:
    kind = _KINDS[path.suffix.lower()]
    with replacing(path, kind) as scratch:
        if drilled := design.drilled():
            if kind == ".step":
                drilled_cad.write_step(drilled, solid_length(design), scratch)
            else:
                (drilled_cad.write_dxf if kind == ".dxf" else drilled_cad.write_csv)(
                    drilled, scratch
                )
        elif kind == ".step":
            cad.write_step(design.section(), solid_length(design), scratch)
        else:
            (cad.write_dxf if kind == ".dxf" else cad.write_csv)(design.section(), scratch)


def export(folder: Path, path: Path, number: int | None, force: bool) -> tuple[int, Evaluation]:
    """Write one trial's design, or the best. Returns the trial's number and its evaluation."""
    if path.name in OWN_FILES and (path.parent / DATABASE).exists():
        raise StudyError(f"{path}: is one of a result folder's own files.\nGive it another name.")
    check_target(path, (".stp", ".step", ".dxf", ".csv", ".vtu"), force)
    number, study, values = stored_design(folder, number)
    analysis = analyse(study, values, AutomaticSolver())
    if path.suffix.lower() == ".vtu":
        write_fields(analysis, path)
    else:
        write_design(analysis.design, path)
    return number, evaluation_of(study, analysis, ())


def stored_design(folder: Path, number: int | None) -> tuple[int, Study, dict[str, Any]]:
    """A trial's number, its study and its variables. With no number, those of the best."""
    with closing(open_to_read(folder)) as store:
        trials = list(store.trials())
    if number is None:
        number = _best_number(folder, len(trials))
    if not 0 <= number < len(trials):
        raise StudyError(
            f"--trial: there is no trial {number}.\n{folder} has {len(trials)}, numbered from 0."
        )
    if reason := trials[number].user_attrs.get("reason"):
        raise StudyError(
            f"--trial: trial {number} failed, so it has no design to export.\n{reason}"
        )
    return number, load_study(folder / STUDY), trials[number].params


def _best_number(folder: Path, trials: int) -> int:
    try:
        summary = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
        best, current = summary["best"], summary["trials"] == trials
    except (OSError, ValueError, KeyError, TypeError):
        best, current = None, False
    if not current:
        raise StudyError(
            f"{folder}: its run has not finished, so no best design has been checked.\n"
            "Run the study again to finish it, or choose a design with --trial."
        )
    if not best:
        raise NoFeasibleDesignError(
            f"{folder}: has no feasible design.\nChoose one with --trial to export it all the same."
        )
    return int(best["trial"])
