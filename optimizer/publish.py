"""Write all that a finished run leaves in its folder."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from optimizer.dashboard.notes import annotate
from optimizer.errors import EvaluationError
from optimizer.pictures.figures import save
from optimizer.pictures.lives import lives_figure
from optimizer.report.page import write_report
from optimizer.results.export import heading, write_design
from optimizer.results.names import DXF, LIVES, REPORT, STEP
from optimizer.results.stored import analysis_of
from optimizer.results.summary import Results, write_summary, write_trials
from optimizer.results.winners import with_repeats
from optimizer.search.store import Store
from optimizer.search.trial import Trial
from optimizer.search.workers import attempt
from optimizer.study.study import Study


def publish(study: Study, results: Results, store: Store, trials: list[Trial]) -> Results:
    """The summary comes first. A file that cannot be made then costs only a warning."""

    def write(name: str, writer: Callable[[Path], None]) -> None:
        nonlocal results
        path = results.folder / name
        if isinstance(error := attempt(writer, path), EvaluationError):
            path.unlink(missing_ok=True)  # it would be of an earlier run
            lost = f"{name} could not be written. {error}"
            write_summary(results := replace(results, warnings=(*results.warnings, lost)))

    write_summary(results)
    if rejected := with_repeats(trials, store.recall("rejected")):
        write_trials(results.folder, study, trials, rejected)
    lives: list[Figure] = []

    def draw_lives(path: Path) -> None:
        assert results.best
        lives.append(lives_figure(study, results.best))
        save(lives[0], path)

    if best := results.best:
        notes = heading(study, best.trial)
        for name in (STEP, DXF):
            write(name, partial(write_design, analysis_of(study, best), notes=notes))
        if study.follows_cracks and best.cracks:
            write(LIVES, draw_lives)
    write(REPORT, lambda path: write_report(study, results, trials, rejected, path, *lives))
    annotate(study, results, store, rejected)
    return results
