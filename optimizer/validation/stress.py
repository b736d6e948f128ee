"""The stresses in Koh and Stephens' vessel: their chapters III and IV."""

from collections.abc import Callable, Iterator

import numpy as np

from optimizer import bundled
from optimizer.metrics import METRICS
from optimizer.physics.analysis import Analysis
from optimizer.study.loader import load_study
from optimizer.validation.rows import SOURCE, Row, read_published
from solvers.automatic import AutomaticSolver
from solvers.tube import saw_cut_angle


def _floor_middle(analysis: Analysis) -> int:
    return int(np.abs(analysis.surface.points.imag).argmin())


#: What the reports tabulate beyond our metrics.
_QUANTITIES: dict[str, Callable[[Analysis], float]] = {
    "floor_stress_pressure": lambda a: (
        a.design.load.pressure * a.surface.per_load[_floor_middle(a)]
    ),
    "floor_stress_residual": lambda a: a.surface.residual[_floor_middle(a)],
    "saw_cut_angle": lambda a: saw_cut_angle(a.flow_stress, a.design.material.elastic_modulus),
    **{name: metric.compute for name, metric in METRICS.items()},
}


def rows() -> Iterator[Row]:
    paper = read_published("stress")
    for table in paper["tables"]:
        for given in table["rows"]:
            row = table | given
            study = load_study(bundled.study_file(row["study"]))
            design = study.design(table.get("set", {}) | given.get("set", {}))[1]
            analysis = Analysis(design, design.section(), AutomaticSolver())
            source, note = f"{SOURCE}, {table['table']}", row.get("note")
            tolerance = None if note else row["tolerance"]
            for quantity, published in row["published"].items():
                ours = float(_QUANTITIES[quantity](analysis))
                yield Row(source, row["case"], quantity, ours, published, tolerance, note)
