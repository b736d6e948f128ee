"""Results of fatigue tests: strain-controlled ones on smooth bars, or loads on specimens."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geometry.curves import Reals
from optimizer.errors import StudyError
from optimizer.tables.numbers import FORCE, STRAIN, STRESS, heading_unit, numbers, require
from optimizer.tables.sheet import Sheet, read_sheet, words
from solvers.fatigue.fitting import StrainTests

EXPECTED = (
    'Strain tests need the columns "strain_amplitude", "stress_amplitude (MPa)", and "cycles" or '
    '"reversals". Specimen tests need "max_load (kN)" and "cycles".'
)
_RUN_OUT = re.compile(
    r"run[ _-]?out|\br/?o\b|no fail|not fail|unbroken|suspended|surviv|\bdnf\b", re.I
)
_INVALID = re.compile(r"invalid|not valid|discard|exclude", re.I)
_YES, _NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "0", "-", ""}
#: Any steel's modulus lies well within this, in MPa. Percent, or ksi, lands far outside.
_MODULI = (60e3, 300e3)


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

    if either("runout", "runouts") or {"run", "out"} <= has:
        return "runout"
    if flag := next((name for name in ("valid", "failed") if has == {name}), None):
        return flag
    if has == {"r"} or (either("ratio") and not either("poisson", "stress", "load")):
        return "strain_ratio"
    if either("modulus") or has - STRESS.keys() == {"e"}:
        return "modulus"
    if either("strain"):
        if either("elastic", "rate", "max", "maximum", "min", "minimum"):
            return None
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
    reversals = _reversals(sheet)
    if not loads:
        return TestFile(*_strain_tests(sheet, reversals, modulus, notes), notes)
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
    scaled = has & {
        "k",
        "kcycles",
        "thousands",
        "thousand",
        "million",
        "millions",
        "log",
        "x10",
        "x1000",
        "1000",
        "10",
        "103",
    }
    if halves == wholes or scaled or ("2" in has and not halves):
        what = "does not say whether it is plain cycles or plain reversals."
        raise sheet.error(
            "life", None, what, 'Name it "cycles" or "reversals", with no multiplier.'
        )
    life = numbers(sheet, "life")
    require(sheet, "life", life >= 0.5, "which is no life.", "Check the value.")
    return life if halves else 2 * life


def _amplitudes(sheet: Sheet, role: str, units: dict[str, float], optional: bool = False) -> Reals:
    has = set(words(sheet.columns[role].heading))
    half, whole = bool(has & {"amplitude", "amp", "ampl"}), "range" in has
    if half == whole or (whole and has & {"half", "2", "range/2"} and "life" not in has):
        name = role.replace("_", " ")
        fix = f'Name it "{name} amplitude" or "{name} range". A range is twice an amplitude.'
        raise sheet.error(role, None, "does not say whether it is an amplitude or a range.", fix)
    values = numbers(sheet, role, units, heading_unit(sheet, role, units) or 1, optional=optional)
    if not optional:
        require(sheet, role, values > 0, "but must be above zero.", "Check its sign.")
    return values if half else values / 2


def _stresses(sheet: Sheet, role: str) -> Reals:
    return numbers(
        sheet, role, STRESS, heading_unit(sheet, role, STRESS) or 1, optional=role == "modulus"
    )


def _strain_tests(
    sheet: Sheet, reversals: Reals, modulus: float | None, notes: list[str]
) -> tuple[StrainTests, float]:
    """A heading with no unit is in our own, and the steel's stiffness must bear that out."""
    strain, stress = _amplitudes(sheet, "strain", STRAIN), _amplitudes(sheet, "stress", STRESS)
    stiffest = float((stress / strain).max())
    if not _MODULI[0] / 3 < stiffest < _MODULI[1] or strain.max() > 0.15:
        what = (
            f'and "{sheet.columns["stress"].heading}" give a stiffness of {stiffest:,.0f} MPa, '
            "which no steel has. Strain with no unit is a plain ratio, and stress is in MPa."
        )
        fix = 'Put units in the headings: "strain amplitude (%)", "stress amplitude (ksi)".'
        raise sheet.error("strain", None, what, fix)
    moduli = _moduli(sheet, modulus, len(strain))
    if "plastic_strain" in sheet.columns:
        plastic = _amplitudes(sheet, "plastic_strain", STRAIN, optional=True)
        require(
            sheet,
            "plastic_strain",
            ~(plastic >= strain),
            "which is more than the total strain.",
            "Check its unit.",
        )
    if moduli is None and "plastic_strain" in sheet.columns:
        moduli = stress / (strain - np.nan_to_num(plastic))
        notes.append("The modulus is the median of stress over elastic strain.")
    if moduli is None:
        what = "there is no column of plastic strain or of modulus."
        raise StudyError(f"{sheet.path}:{sheet.header_line}: {what}\nAdd one, or give --modulus.")
    modulus = float(np.median(moduli))
    if not _MODULI[0] < modulus < _MODULI[1]:
        what = f"gives a modulus of {modulus:,.0f} MPa, which no steel has."
        raise sheet.error("plastic_strain", None, what, "Check its unit, or give --modulus.")
    elastic = stress / moduli
    fix = "Check the units, and which columns are ranges."
    require(sheet, "stress", elastic < 1.2 * strain, "which is more than its strain can give.", fix)
    if "plastic_strain" not in sheet.columns:
        plastic = strain - elastic
        notes.append("Plastic strain is the total less stress over the modulus.")
    else:
        adds_up = ~(np.abs(elastic + plastic - strain) > 0.2 * strain)
        require(
            sheet, "plastic_strain", adds_up, "which with the elastic strain is not the total.", fix
        )
    top = _peak_stresses(sheet, stress)
    return StrainTests(
        reversals, strain, plastic, stress, top, _strain_ratios(sheet, stress, top, notes)
    ), modulus


def _moduli(sheet: Sheet, given: float | None, count: int) -> Reals | None:
    if given is not None:
        if not _MODULI[0] < given < _MODULI[1]:
            raise StudyError(f"--modulus: is {given:g}.\nGive it in MPa, such as 200000.")
        return np.full(count, given)
    if "modulus" not in sheet.columns or np.isnan(moduli := _stresses(sheet, "modulus")).all():
        return None
    fix = 'Put its unit in the heading, as in "modulus (GPa)".'
    require(
        sheet,
        "modulus",
        ~((moduli < _MODULI[0]) | (moduli > _MODULI[1])),
        "which no steel has.",
        fix,
    )
    return np.where(np.isnan(moduli), np.nanmedian(moduli), moduli)


def _peak_stresses(sheet: Sheet, amplitude: Reals) -> Reals:
    """A heading with no unit beside one in ksi would be misread, so that is refused."""
    role = next((name for name in ("max_stress", "mean_stress") if name in sheet.columns), None)
    if role is None:
        return amplitude
    if (
        heading_unit(sheet, role, STRESS) is None
        and (heading_unit(sheet, "stress", STRESS) or 1) != 1
    ):
        raise sheet.error(role, None, "has no unit.", "Add it to the heading.")
    return _stresses(sheet, role) + (amplitude if role == "mean_stress" else 0)


def _strain_ratios(sheet: Sheet, amplitude: Reals, top: Reals, notes: list[str]) -> Reals:
    has_mean = not sheet.columns.keys().isdisjoint({"max_stress", "mean_stress"})
    role = next((name for name in ("strain_ratio", "mean_strain") if name in sheet.columns), None)
    if role is None:
        how = "with a mean stress under a tenth of the amplitude " if has_mean else ""
        notes.append(f"There is no strain ratio, so all tests {how}count as fully reversed.")
        return np.where(np.abs(top - amplitude) < 0.1 * amplitude, -1.0, np.nan)
    ratios = numbers(sheet, role, STRAIN)
    if role == "mean_strain":
        ratios = np.where(ratios == 0, -1.0, np.nan)
    if not has_mean:
        fix = 'Add a column "max_stress (MPa)".'
        require(
            sheet, role, ratios == -1, "so this test has a mean stress, which is not given.", fix
        )
    return ratios
