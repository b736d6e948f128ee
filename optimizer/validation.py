"""Our values beside the published ones."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from optimizer import bundled, display
from optimizer.analysis import Analysis
from optimizer.metrics import METRICS
from optimizer.study.loader import load_study
from optimizer.study.source import read_yaml
from solvers.automatic import AutomaticSolver
from solvers.tube import saw_cut_angle


def _floor_middle(analysis: Analysis) -> int:
    return int(np.abs(analysis.surface.points.imag).argmin())


#: What the reports tabulate beyond our metrics.
_QUANTITIES: dict[str, Callable[[Analysis], float]] = {
    "floor_stress_pressure": lambda a: (
        a.design.load.pressure * a.surface.per_pressure[_floor_middle(a)]
    ),
    "floor_stress_residual": lambda a: a.surface.residual[_floor_middle(a)],
    "saw_cut_angle": lambda a: saw_cut_angle(a.flow_stress, a.design.material.elastic_modulus),
    **{name: metric.compute for name, metric in METRICS.items()},
}


@dataclass(frozen=True)
class Row:
    source: str
    case: str
    quantity: str
    ours: float
    published: float
    tolerance: float | None  #: percent; a row without one has a `note` that says why
    note: str | None

    @property
    def difference(self) -> float:
        """In percent of the published value."""
        return 100 * (self.ours / self.published - 1)

    @property
    def verdict(self) -> str:
        if self.tolerance is None:
            return "differs"
        return "agrees" if abs(self.difference) <= self.tolerance else "FAILS"

    def as_dict(self) -> dict[str, Any]:
        return vars(self) | {"difference": self.difference, "verdict": self.verdict}


def compare() -> list[Row]:
    """Every row of every table in the published values that ship with the studies."""
    rows = []
    for path in sorted((bundled.FOLDER / "published").glob("*.yaml")):
        paper = read_yaml(path)[0]
        for table in paper["tables"]:
            for given in table["rows"]:
                row = table | given
                study = load_study(bundled.study_file(row["study"]))
                design = study.design(table.get("set", {}) | given.get("set", {}))[1]
                analysis = Analysis(design, design.section(), AutomaticSolver())
                rows += [
                    Row(
                        source=f"{paper['source']}, {table['table']}",
                        case=row["case"],
                        quantity=quantity,
                        ours=float(_QUANTITIES[quantity](analysis)),
                        published=published,
                        tolerance=None if "note" in row else row["tolerance"],
                        note=row.get("note"),
                    )
                    for quantity, published in row["published"].items()
                ]
    return rows


def show(rows: list[Row]) -> None:
    for source, group in groupby(rows, key=lambda row: row.source):
        own = list(group)
        display.say(source, "bold")
        display.table(
            ("Case", "Quantity", "Ours", "Published", "Difference", ""),
            (
                (
                    r.case,
                    r.quantity,
                    r.ours,
                    f"{r.published:,g}",
                    f"{r.difference:+.2f} %",
                    r.verdict,
                )
                for r in own
            ),
            words=2,
        )
        for note in dict.fromkeys(row.note for row in own if row.note):
            display.say(f"Why it differs: {note}\n")
    count = {
        word: sum(row.verdict == word for row in rows) for word in ("agrees", "differs", "FAILS")
    }
    display.say(
        f"{count['agrees']} values agree, {count['differs']} differ for the reason given, "
        f"and {count['FAILS']} fail."
    )
