"""Draw the pictures in the docs, by running their studies."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from optimizer import load_study, run
from optimizer.bundled import study_file
from optimizer.physics.analyse import analyse
from solvers.automatic import AutomaticSolver

DOCS = Path(__file__).parent.parent / "docs"


def freeform(folder: Path) -> None:
    study = load_study(study_file("koh-freeform"))
    results = run(study, folder)
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    shape, stress = figure.subplots(1, 2)
    for name, found in (("Koh's ellipse", results.baseline), ("Free form", results.best)):
        assert found
        print(name, found.metrics)
        analysis = analyse(study, found.design, AutomaticSolver())
        points, label = analysis.surface.points, f"{name}, Kt {found.metrics['kt']:.2f}"
        shape.plot(points.imag, points.real - analysis.section.floor_radius, label=label)
        stress.plot(np.append(0, np.abs(np.diff(points)).cumsum()), analysis.stress_along)
    shape.set(xlabel="From the middle of the notch, mm", ylabel="Above the floor, mm", aspect=1)
    stress.set(xlabel="Along the surface, mm", ylabel="Elastic stress, MPa")
    shape.legend()
    figure.savefig(DOCS / "freeform.png", dpi=100)


def lives(folder: Path) -> None:
    results = run(load_study(study_file("busuttil-kapp")), folder)
    assert results.best
    print(results.best.design, results.best.metrics, results.gain)
    shutil.copy(folder / "lives.png", DOCS)


if __name__ == "__main__":
    for draw in (freeform, lives):
        with tempfile.TemporaryDirectory() as name:
            draw(Path(name))
