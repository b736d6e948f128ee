"""A logged pressure history, and a residual stress measured against depth."""

from pathlib import Path

import numpy as np

from geometry.curves import Reals
from optimizer.errors import StudyError
from optimizer.tables.numbers import LENGTH, STRESS, heading_unit, numbers, require
from optimizer.tables.sheet import read_sheet, words

#: A gauge at rest may read a little below zero: this share of the peak is taken as none.
_ZERO_DRIFT = 0.02


def read_history(path: Path, column: str | None, unit: str | None) -> Reals:
    """Pressures in MPa, in the order logged. `unit` is for a file that does not give its own."""

    def recognize(heading: str) -> str | None:
        parts = words(heading)
        if column:
            bare = [word for word in parts if word not in STRESS]
            return "pressure" if words(column) in (parts, bare) else None
        named = any(word.startswith(("press", "druck")) or word == "p" for word in parts)
        return "pressure" if named or not STRESS.keys().isdisjoint(parts) else None

    wanted = f'a column "{column}"' if column else 'a column such as "pressure (MPa)"'
    sheet = read_sheet(path, recognize, f"It needs {wanted}, or name one in load.history.column.")
    own = heading_unit(sheet, "pressure", STRESS)
    if unit and own and own != STRESS[unit]:
        raise sheet.error("pressure", None, f"is not in {unit}.", "Remove load.history.unit.")
    pressures = numbers(sheet, "pressure", STRESS, own or (STRESS[unit] if unit else None))
    require(sheet, "pressure", pressures <= 1e4, "which is over 10,000 MPa.", "Check the unit.")
    sound = pressures >= -_ZERO_DRIFT * abs(pressures.max())
    require(sheet, "pressure", sound, "which is below zero.", "Remove the faulty reading.")
    return np.maximum(pressures, 0)


def read_profile(path: Path) -> list[dict[str, float]]:
    """Readings as a study would list them, in mm and MPa."""

    def recognize(heading: str) -> str | None:
        return next((role for role in ("depth", "stress") if role in words(heading)), None)

    expected = 'It needs the columns "depth (mm)" and "stress (MPa)".'
    sheet = read_sheet(path, recognize, expected)
    if len(sheet.columns) < 2:
        raise StudyError(f"{path}:{sheet.header_line}: a column is missing.\n{expected}")
    depths, stresses = (
        numbers(sheet, role, units, heading_unit(sheet, role, units)).tolist()
        for role, units in (("depth", LENGTH), ("stress", STRESS))
    )
    return [
        {"depth": depth, "stress": stress} for depth, stress in zip(depths, stresses, strict=True)
    ]
