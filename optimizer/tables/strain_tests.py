"""The strains and stresses of strain-controlled tests, checked against each other."""

import re
from collections.abc import Mapping

import numpy as np

from geometry.curves import Reals
from optimizer.errors import StudyError
from optimizer.tables.numbers import STRAIN, STRESS, heading_unit, numbers, require
from optimizer.tables.sheet import Sheet, words
from solvers.fatigue.fitting import StrainTests

#: Any steel's modulus lies well within this, in MPa. Percent, or ksi, lands far outside.
_MODULI = (60e3, 300e3)


def _amplitudes(
    sheet: Sheet, role: str, units: Mapping[str, float], optional: bool = False
) -> Reals:
    has = set(words(sheet.columns[role].heading))
    half, whole = bool(has & {"amplitude", "amp", "ampl"}), "range" in has
    halved = re.search(r"half(?![ _-]?life)|/\s*2|½|semi", sheet.columns[role].heading, re.I)
    if half == whole or (whole and halved):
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


def strain_tests(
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
        reversals, strain, plastic, stress, top, _strain_ratios(sheet, strain, stress, top, notes)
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
    role = next((name for name in ("max_stress", "mean_stress") if name in sheet.columns), None)
    if role is None:
        return amplitude
    # With no unit it would be in MPa, beside an amplitude that is not.
    if not heading_unit(sheet, role, STRESS) and heading_unit(sheet, "stress", STRESS) not in (
        None,
        1,
    ):
        raise sheet.error(role, None, "has no unit.", "Add it to the heading.")
    return _stresses(sheet, role) + (amplitude if role == "mean_stress" else 0)


def _strain_ratios(
    sheet: Sheet, strain: Reals, amplitude: Reals, top: Reals, notes: list[str]
) -> Reals:
    has_mean = not sheet.columns.keys().isdisjoint({"max_stress", "mean_stress"})
    roles = ("strain_ratio", "mean_strain", "min_strain", "max_strain")
    role = next((name for name in roles if name in sheet.columns), None)
    if role is None:
        how = "with a mean stress under a tenth of the amplitude " if has_mean else ""
        notes.append(f"There is no strain ratio, so all tests {how}count as fully reversed.")
        return np.where(np.abs(top - amplitude) < 0.1 * amplitude, -1.0, np.nan)
    if role == "strain_ratio":
        ratios = numbers(sheet, role)
    else:
        given = numbers(sheet, role, STRAIN, heading_unit(sheet, role, STRAIN) or 1)
        mean = given + strain * {"mean_strain": 0, "min_strain": 1, "max_strain": -1}[role]
        ratios = np.where(np.abs(mean) < 0.02 * strain, -1.0, np.nan)
    if not has_mean:
        fix = 'Add a column "max_stress (MPa)".'
        require(
            sheet, role, ratios == -1, "so this test has a mean stress, which is not given.", fix
        )
    else:
        role = "max_stress" if "max_stress" in sheet.columns else "mean_stress"
        sound = (ratios != -1) | (np.abs(top - amplitude) < 0.4 * amplitude)
        require(sheet, role, sound, "which a fully reversed test cannot have.", "Check its unit.")
    return ratios
