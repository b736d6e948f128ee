"""Results of fatigue tests: strain-controlled ones on smooth bars, or loads on specimens."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geometry.curves import Reals
from optimizer.errors import StudyError
from optimizer.tables.numbers import FORCE, STRESS, heading_unit, numbers, require
from optimizer.tables.sheet import Sheet, read_sheet, words
from optimizer.tables.strain_tests import strain_tests
from solvers.fatigue.fitting import StrainTests

EXPECTED = (
    'Strain tests need the columns "strain_amplitude", "stress_amplitude (MPa)", and "cycles" or '
    '"reversals". Specimen tests need "max_load (kN)" and "cycles".'
)
_RUN_OUT = re.compile(
    r"run[ _-]?out|\br/?o\b|no fail|not fail|unbroken|suspended|stopped|censored|surviv|\bdnf\b",
    re.I,
)
_INVALID = re.compile(r"invalid|not valid|discard|exclude", re.I)
_BROKE = re.compile(r"(?<!not )(?<!no )\b(failed|fractured|broke)\b", re.I)
_YES, _NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "0", "-", ""}


@dataclass(frozen=True)
class LoadTests:
    cycles: Reals
    max_load: Reals  #: kN


@dataclass(frozen=True)
class TestFile:
    tests: StrainTests | LoadTests
    modulus: float | None
    notes: list[str]  #: what was left out or assumed


def _role(heading: str) -> str | None:
    has = set(words(heading))

    def either(*names: str) -> bool:
        return not has.isdisjoint(names)

    if either("runout", "runouts", "censored", "suspended") or {"run", "out"} <= has:
        return "runout"
    flag = has - {"y/n", "yes/no", "specimen", "test"}
    if flag == {"valid"}:
        return "valid"
    if len(flag) == 1 and flag < {"failed", "failure", "fractured", "fracture", "broken"}:
        return "failed"
    if has in ({"r"}, {"rε"}, {"r", "ε"}, {"r", "e"}, {"r", "eps"}, {"r", "strain"}) or (
        either("ratio") and not either("poisson", "stress", "load")
    ):
        return "strain_ratio"
    if either("modulus") or has - STRESS.keys() == {"e"}:
        return "modulus"
    if either("strain"):
        if either("elastic", "rate"):
            return None
        if either("max", "maximum", "min", "minimum"):
            return "max_strain" if either("max", "maximum") else "min_strain"
        return (
            "mean_strain" if either("mean") else "plastic_strain" if either("plastic") else "strain"
        )
    if either("stress"):
        if either("min", "minimum", "ratio", "yield", "ultimate"):
            return None
        return (
            "max_stress"
            if either("max", "maximum", "peak")
            else "mean_stress"
            if either("mean")
            else "stress"
        )
    if either("load", "force") and either("max", "maximum", "peak"):
        return "max_load"
    if either("cycles", "reversals", "nf", "2nf", "2n", "life") or has == {"n"}:
        return "life"
    return None


def read_tests(path: Path, modulus: float | None = None) -> TestFile:
    """`modulus`, in MPa, takes the place of any that the file gives."""
    sheet = read_sheet(path, _role, EXPECTED, remarks=True)
    loads = "max_load" in sheet.columns and "strain" not in sheet.columns
    needed = ("life",) if loads else ("strain", "stress", "life")
    if missing := [role for role in needed if role not in sheet.columns]:
        what = f"there is no column of {' or '.join(missing)}."
        raise StudyError(f"{path}:{sheet.header_line}: {what}\n{EXPECTED}")
    notes = _drop_unfinished(sheet)
    if sheet.ignored:
        notes.append(f"Columns that were not used: {', '.join(sheet.ignored)}.")
    reversals = _reversals(sheet)
    if not loads:
        return TestFile(*strain_tests(sheet, reversals, modulus, notes), notes)
    # A specimen is squeezed, so its loads may be logged as negative.
    load = np.abs(numbers(sheet, "max_load", FORCE, heading_unit(sheet, "max_load", FORCE)))
    require(sheet, "max_load", load > 0, "which is no load.", "Check the value.")
    return TestFile(LoadTests(reversals / 2, load), None, notes)


def _flag(sheet: Sheet, role: str, row: int) -> bool | None:
    if role not in sheet.columns:
        return None
    cell = re.sub(r"\.0+e\+00$", "", sheet.columns[role].cells[row].strip().lower())
    if cell in _YES or (role == "runout" and _RUN_OUT.search(cell)):
        return True
    if cell not in _NO:
        raise sheet.error(role, row, f"is {cell}.", "Write yes or no.")
    return False if cell else None


def _drop_unfinished(sheet: Sheet) -> list[str]:
    """Take out run-outs, which only bound a life, and invalid tests. Returns what to tell."""
    out: dict[str, list[int]] = {"Run-outs": [], "Invalid tests": []}
    for row, remark in enumerate(sheet.remarks):
        life = sheet.columns["life"].cells[row].strip()
        marked = (
            life.startswith((">", "≥"))
            or life.endswith("+")
            or _RUN_OUT.search(life + " " + remark)
        )
        if marked and _BROKE.search(remark):
            what = f'has a remark that reads as both a failure and a run-out: "{remark.strip()}".'
            raise sheet.error("life", row, what, "Reword it.")
        if marked or _flag(sheet, "runout", row) or _flag(sheet, "failed", row) is False:
            out["Run-outs"].append(row)
        elif _INVALID.search(remark) or _flag(sheet, "valid", row) is False:
            out["Invalid tests"].append(row)
    notes = [
        f"{kind} are left out: line {', '.join(str(sheet.lines[row]) for row in rows)}."
        for kind, rows in out.items()
        if rows
    ]
    dropped = {row for rows in out.values() for row in rows}
    kept = [row for row in range(len(sheet.lines)) if row not in dropped]
    if len(kept) < 3:
        what = f"has {len(kept)} tests that ended in failure, and a fit needs 3 or more."
        raise StudyError(f"{sheet.path}:{sheet.header_line}: {what}\nAdd tests.")
    sheet.lines = [sheet.lines[row] for row in kept]
    for column in sheet.columns.values():
        column.cells = [column.cells[row] for row in kept]
    return notes


def _reversals(sheet: Sheet) -> Reals:
    has = set(words(sheet.columns["life"].heading))
    halves, wholes = bool(has & {"reversals", "2nf", "2n"}), bool(has & {"cycles", "nf", "n"})
    if halves == wholes or has & {"log", "log10"} or ("2" in has and not halves):
        what = "does not say whether it is plain cycles or plain reversals."
        raise sheet.error(
            "life", None, what, 'Name it "cycles" or "reversals", with no multiplier.'
        )
    life = numbers(sheet, "life")
    if sheet.columns.keys().isdisjoint({"runout", "failed"}):
        fix = 'If the test was stopped, put > before it. If not, add a column "runout" of no.'
        odd = (life % 1e6 != 0) | (life <= 0)
        require(sheet, "life", odd, "which is round enough to be a run-out.", fix)
    require(sheet, "life", life >= 0.5, "which is no life.", "Check the value.")
    return life if halves else 2 * life
