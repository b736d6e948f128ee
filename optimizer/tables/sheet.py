"""Find the header of a table, and gather the cells of the columns that are wanted."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from optimizer.encoding import decode, read_bytes
from optimizer.errors import StudyError

MAX_BYTES = 500_000_000
_HEADER_WITHIN = 60
_SUMMARY = re.compile(r"\s*(total|sum|mean|average|avg|median|max|min|maximum|minimum)\W*$", re.I)
_NUMERIC = re.compile(r"\s*[>≥+\-\N{MINUS SIGN}]?\s*[.,]?\d")

Row = tuple[int, list[str]]
#: Gives the role of a column from its heading, or None for one that is not wanted.
Recognize = Callable[[str], str | None]


@dataclass
class Column:
    heading: str  #: with its unit, if that was on a row of its own
    cells: list[str] = field(default_factory=list)


@dataclass
class Sheet:
    path: Path
    header_line: int
    delimiter: str  #: empty for a workbook
    columns: dict[str, Column]
    ignored: list[str] = field(default_factory=list)  #: headings of the other columns
    lines: list[int] = field(default_factory=list)
    #: For each row, its other cells joined, if they were asked for.
    remarks: list[str] = field(default_factory=list)

    def error(self, role: str, row: int | None, what: str, fix: str) -> StudyError:
        """A problem with one cell, or with a column's heading."""
        line = self.header_line if row is None else self.lines[row]
        return StudyError(f'{self.path}:{line}: "{self.columns[role].heading}" {what}\n{fix}')


def words(heading: str) -> list[str]:
    """A heading in lower-case words, whatever joins them. A percent sign is a word."""
    text = unicodedata.normalize("NFKC", heading)
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{2}|MPa)", " ", text)
    return re.findall(r"[^\W_]+(?:/\w+)?|%", text.lower())


def read_sheet(path: Path, recognize: Recognize, expected: str, *, remarks: bool = False) -> Sheet:
    """The table in a CSV or .xlsx file. `expected` tells the user what its header should be."""
    raw = read_bytes(path, MAX_BYTES)
    try:
        layouts = _workbook(path, raw) if raw.startswith(b"PK\3\4") else _text(path, raw)
        found = []
        for delimiter, rows in layouts:
            top = list(islice(rows, _HEADER_WITHIN))
            for score, index, headings in _headers(top, recognize):
                # Two columns with commas between them would pass for one with decimal commas.
                if delimiter in ("", ",") or len(headings) > 1 or "," not in headings[0]:
                    found.append((score, index, headings, delimiter, top, rows))
        if not found:
            raise StudyError(f"{path}:1: no header with numbers under it was found.\n{expected}")
        score, index, headings, delimiter, top, rest = max(found, key=lambda header: header[0])
        if not delimiter and len({id(h[-1]) for h in found if h[0][0] == score[0]}) > 1:
            raise StudyError(f"{path}: has several sheets with such a table.\nSave one alone.")
        sheet = Sheet(path, top[index - 1][0], delimiter, {})
        _gather(sheet, headings, recognize, (top[index:], rest), remarks)
    except csv.Error as error:
        raise StudyError(f"{path}: is not a CSV file: {error}.\nCheck its quotes.") from None
    return sheet


def _text(path: Path, raw: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise StudyError(f"{path}: is an old Excel file.\nSave it as .xlsx or CSV.")
    text = decode(raw)[0].rstrip("\x1a")

    def rows(delimiter: str) -> Iterator[Row]:
        lines = (match[0] for match in re.finditer(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+", text))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        return ((reader.line_num, cells) for cells in reader if "".join(cells).strip())

    return ((delimiter, rows(delimiter)) for delimiter in ";\t,|")


def _workbook(path: Path, raw: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    import openpyxl

    def shown(cell: Any) -> str:
        if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
            return "" if cell.value is None else str(cell.value)
        if ">" in cell.number_format.rpartition("]")[2]:  # shown as a run-out
            return f">{cell.value}"
        # An exponent keeps 1.234 from being taken for thousands.
        return f"{100 * cell.value:.15e}%" if "%" in cell.number_format else f"{cell.value:.16e}"

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()
        cells = ([shown(cell) for cell in row] for row in sheet.iter_rows())
        return ((line, row) for line, row in enumerate(cells, 1) if "".join(row).strip())

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > MAX_BYTES:
            raise StudyError(f"{path}: unpacks to over {MAX_BYTES:,} bytes.\nSave less of it.")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    except StudyError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise StudyError(f"{path}: is not an Excel workbook.\nSave it as .xlsx or CSV.") from error
    return (("", rows(sheet)) for sheet in book.worksheets)


def _headers(
    top: list[Row], recognize: Recognize
) -> Iterator[tuple[tuple[int, int], int, list[str]]]:
    """Each row, or row with a row of units, that could head the table.

    Gives its score, the index of the first row of data, and its headings.
    """
    for start, (_, cells) in enumerate(top[:-1]):
        headings = [cell.strip() for cell in cells]
        below = top[start + 1][1]
        first = start + 1
        if not any(map(_NUMERIC.match, below)) and first + 1 < len(top):
            if len(below) > len(headings) or any(
                len(words(cell)) > 1 or recognize(cell) == "x" for cell in below
            ):
                continue
            units = [*below, *[""] * (len(headings) - len(below))]
            headings = [
                f"{name} {unit}".strip() for name, unit in zip(headings, units, strict=True)
            ]
            first += 1
        data = top[first][1]
        roles = [i for i, heading in enumerate(headings) if recognize(heading)]
        numeric = [i for i in roles if i < len(data) and _NUMERIC.match(data[i])]
        if not numeric and any(map(_NUMERIC.match, data)) and first + 1 < len(top):
            data = top[first + 1][1]  # the first reading is bad, and will get its own message
            numeric = [i for i in roles if i < len(data) and _NUMERIC.match(data[i])]
        if numeric and not all(_NUMERIC.match(headings[i]) for i in roles):
            # A wrong delimiter finds fewer columns. Of two rows, the one nearer the data wins.
            clean = not any(mark in data[i] for i in numeric for mark in ";\t|")
            yield (len(numeric) * clean, 2 * len(headings) - (first - start)), first, headings


def _gather(
    sheet: Sheet,
    headings: list[str],
    recognize: Recognize,
    parts: Iterable[Iterable[Row]],
    remarks: bool,
) -> None:
    wanted: list[tuple[int, list[str]]] = []
    for index, heading in enumerate(headings):
        if role := recognize(heading):
            if role in sheet.columns:
                what = f'and "{heading}" both look like the {role.replace("_", " ")}.'
                raise sheet.error(role, None, what, "Rename or remove one of the two columns.")
            sheet.columns[role] = Column(heading)
            wanted.append((index, sheet.columns[role].cells))
    others = set(range(len(headings))) - {index for index, _ in wanted}
    sheet.ignored = [headings[index] for index in sorted(others) if headings[index]]
    width = len(headings)
    for rows in parts:
        for line, cells in rows:
            if cells[0].startswith("#") and not "".join(cells[1:]).strip():
                continue
            if len(cells) > width and "".join(cells[width:]).strip() and sheet.delimiter:
                raise StudyError(
                    f"{sheet.path}:{line}: has {len(cells)} cells under a header of {width}.\n"
                    "With decimal commas, separate the cells with semicolons."
                )
            if cells[0][:1] > "9" and _SUMMARY.match(cells[0]):
                what = f'is a summary row ("{cells[0].strip()}"), not data.'
                raise StudyError(f"{sheet.path}:{line}: {what}\nRemove it.")
            cells.extend([""] * (width - len(cells)))
            sheet.lines.append(line)
            for index, column in wanted:
                column.append(cells[index])
            if remarks:
                sheet.remarks.append(" ".join(cells[index] for index in others))
