"""A design's stress fields, for ParaView."""

from pathlib import Path

from geometry.errors import KernelError
from geometry.fields import write_vtu
from optimizer.errors import EvaluationError
from optimizer.files import replacing
from optimizer.physics.analysis import Analysis
from solvers.problem import SolverError


def write_fields(analysis: Analysis, path: Path) -> None:
    try:
        body, fields = analysis.solid.elastic.cut.body, analysis.solid.fields()
    except (KernelError, SolverError) as error:
        raise EvaluationError("solve", str(error)) from error
    with replacing(path) as scratch:
        write_vtu(body.nodes, body.cells, fields, scratch)
