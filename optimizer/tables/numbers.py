"""A column's numbers, in our units. What could be read in two ways is refused."""

import math
import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from geometry.curves import Reals
from optimizer.errors import StudyError
from optimizer.tables.sheet import Sheet, words
from optimizer.units import PERCENT, Scale

STRESS = Scale("MPa", "mpa n/mm2 gpa kpa pa bar barg kbar psi psig ksi kpsi")
LENGTH = Scale("mm", "mm um μm micron microns millimetres millimeters in inch inches mil mils")
FORCE = Scale("kN", "kn n kip kips lbf")
STRAIN = dict.fromkeys(PERCENT, 0.01) | dict.fromkeys(["fraction", "mm/mm", "in/in", "m/m"], 1.0)
STRAIN |= dict.fromkeys(["microstrain", "ue", "\N{GREEK SMALL LETTER MU}ε", "um/m", "μm/m"], 1e-6)

_MOST_PROBLEMS = 10
_EMPTY = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "nan", "null", "none", "#n/a"}
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(\S*)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


_MULTIPLIER = re.compile(
    r"[x\N{MULTIPLICATION SIGN}*/]\s*10|\de[-+]?\d|\b10\s*[\^⁻²³⁴⁵⁶]|\b10{2,}(?!\d)"
    r"|hundred|thousand|million"
    r"|[(\[]\s*(?!2\s*n|1\s*[)\]])[\d.]|\bk ?cycles|[(\[]k[)\]]",
    re.I,
)


def heading_unit(sheet: Sheet, role: str, units: Mapping[str, float]) -> float | None:
    """The unit in a column's heading. One in brackets that we do not know is an error."""
    heading = sheet.columns[role].heading
    # The "in" of "depth in cubits" is no inch, and the "mm" of "depth/mm" is still a unit.
    parts = words(heading)
    parts = [word for word in parts[:-1] if word != "in"] + parts[-1:]
    for word in reversed([piece for part in parts for piece in (*part.split("/"), part)]):
        if word in units:
            return units[word]
    bracket = re.search(r"[(\[]([^)\]]*)[)\]]\s*$", heading)
    if bracket and bracket[1].strip() not in ("", "-", "1"):
        known = ", ".join(unit for unit in units if unit.isascii())
        raise sheet.error(role, None, "has a unit that is not known.", f"Use one of: {known}.")
    return None


def _decimal_mark(sheet: Sheet, role: str) -> str | None:
    """The mark that a column shows beyond doubt to be its decimal one, if it shows one."""
    seen: dict[str, int] = {}
    for row, cell in enumerate(sheet.columns[role].cells):
        mark = max(".,", key=cell.rfind)
        if mark in cell and mark not in seen:
            match = _NUMBER.fullmatch(cell.strip())
            if match and not _GROUPED[mark].fullmatch(match[1].strip()):
                seen[mark] = row
    if len(seen) > 1:
        what = "mixes decimal points and decimal commas."
        raise sheet.error(role, max(seen.values()), what, "Use one or the other throughout.")
    return next(iter(seen), None)


def numbers(
    sheet: Sheet,
    role: str,
    units: Mapping[str, float] | None = None,
    unit: float | None = 1.0,
    *,
    optional: bool = False,
) -> Reals:
    """A column's values. `unit` serves a cell that has none of its own; None means not known.

    In an `optional` column an empty cell is NaN.
    """
    if _MULTIPLIER.search(sheet.columns[role].heading):
        raise sheet.error(
            role, None, "has a multiplier.", "Give the values in full, with no factor."
        )
    cells, mark = sheet.columns[role].cells, _decimal_mark(sheet, role)
    if mark is None:
        shown = {_decimal_mark(sheet, other) for other in sheet.columns} - {None}
        mark = shown.pop() if len(shown) == 1 else "." if sheet.delimiter in ("", ",") else None
    values, problems = np.empty(len(cells)), list[str]()
    for row, cell in enumerate(cells):
        try:
            if unit is None or "_" in cell or (mark != "." and "." in cell):
                raise ValueError
            values[row] = value = float(cell.replace(",", ".") if mark == "," else cell) * unit
            if math.isfinite(value):
                continue
        except ValueError:
            pass
        try:
            values[row] = _awkward(sheet, role, row, mark, units or {}, unit)
            if math.isnan(values[row]) and not optional:
                raise sheet.error(role, row, "is empty.", "Fill it in, or remove the row.")
        except StudyError as error:
            problems += error.problems
            if len(problems) == _MOST_PROBLEMS:
                break
    if problems:
        raise StudyError(*problems)
    return values


def _awkward(
    sheet: Sheet,
    role: str,
    row: int,
    mark: str | None,
    units: Mapping[str, float],
    unit: float | None,
) -> float:
    """A cell with a unit, with thousands, or with no number."""
    cell = unicodedata.normalize("NFKC", sheet.columns[role].cells[row])
    cell = (
        cell.replace("\N{MINUS SIGN}", "-").replace("\N{RIGHT SINGLE QUOTATION MARK}", "'").strip()
    )
    if cell.lower() in _EMPTY:
        return math.nan
    said = f"is {cell[:40]}"
    match = _NUMBER.fullmatch(cell)
    if not match or (match[2] and match[2].lower() not in units):
        raise sheet.error(role, row, f"{said}, which is not a number.", "Give the number alone.")
    text, scale = match[1].strip(), units[match[2].lower()] if match[2] else unit
    if scale is None:
        example = next(iter(units)).replace("mpa", "MPa")
        fix = f'Add it to the heading, as in "{sheet.columns[role].heading} ({example})".'
        raise sheet.error(role, None, "has no unit.", fix)
    if mark is None and any(pattern.fullmatch(text) for pattern in _GROUPED.values()):
        what = f"{said}, and nothing shows whether that has decimals or thousands."
        raise sheet.error(role, row, what, "Save the numbers with no thousands separator.")
    whole, point, fraction = text.partition(mark or "e")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*", whole):
        whole = re.sub(r"[.,' ]", "", whole)
    try:
        value = float(whole + (point and ("." if mark else "e")) + fraction) * scale
    except ValueError:
        value = math.inf
    if math.isinf(value):
        raise sheet.error(role, row, f"{said}, which is not a number.", "Check its separators.")
    return value


def require(sheet: Sheet, role: str, good: np.ndarray, what: str, fix: str) -> None:
    """Raise for the rows where `good` is false."""
    cells = sheet.columns[role].cells
    if bad := np.flatnonzero(~good)[:_MOST_PROBLEMS].tolist():
        errors = (sheet.error(role, row, f"is {cells[row].strip()}, {what}", fix) for row in bad)
        raise StudyError(*map(str, errors))
