"""A design's stress fields, for ParaView."""

from pathlib import Path

from geometry.errors import KernelError
from geometry.fields import write_vtu
from optimizer.analysis import Analysis
from optimizer.errors import EvaluationError
from optimizer.results.files import replacing
from solvers.problem import SolverError


def write_fields(analysis: Analysis, path: Path) -> None:
    try:
        body, fields = analysis.solid.elastic.cut.body, analysis.solid.fields()
    except (KernelError, SolverError) as error:
        raise EvaluationError("solve", str(error)) from error
    with replacing(path) as scratch:
        write_vtu(body.nodes, body.cells, fields, scratch)
