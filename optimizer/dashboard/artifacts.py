"""Each design's picture, drawn when the dashboard first asks for it."""

import io
import threading
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO
from uuid import UUID

from optimizer.errors import EvaluationError
from optimizer.physics.analyse import analyse
from optimizer.pictures.shape import shape_figure
from optimizer.pictures.stress import design_figure
from optimizer.results.stored import stored_study, stored_values
from optimizer.search.workers import attempt
from solvers.automatic import AutomaticSolver

_ONE_AT_A_TIME = threading.Lock()


def artifact_id(trial: int) -> str:
    return str(UUID(int=trial))


class Pictures:
    """An Optuna store of artifacts that can only be read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def open_reader(self, artifact_id: str) -> BinaryIO:
        with _ONE_AT_A_TIME:  # neither matplotlib nor the solvers' caches are made for threads
            return io.BytesIO(_png(self._folder, UUID(artifact_id).int))

    def write(self, artifact_id: str, content_body: BinaryIO) -> None:
        raise PermissionError("A result folder takes no uploads.")

    def remove(self, artifact_id: str) -> None:
        raise PermissionError("A design's picture cannot be removed.")


@lru_cache(maxsize=100)
def _png(folder: Path, trial: int) -> bytes:
    """With its stress, if it can be meshed."""
    analysis = analyse(stored_study(folder), stored_values(folder, trial), AutomaticSolver())
    if isinstance(figure := attempt(design_figure, analysis), EvaluationError):
        figure = shape_figure(analysis.shape)
    figure.savefig(data := io.BytesIO(), format="png", dpi=80)
    return data.getvalue()
