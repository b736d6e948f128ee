"""The elastic-plastic tube beside the rings that Koh and Stephens sawed open."""

from collections.abc import Iterator

import numpy as np

from optimizer import bundled
from optimizer.physics.analysis import Analysis
from optimizer.study.loader import load_study
from optimizer.validation.rows import SOURCE, Row, read_published
from solvers.automatic import AutomaticSolver

_NOTE = (
    "Measured. A saw cut frees only the moment of the residual stress, so the gauges cannot see "
    "reverse yielding at the bore. Ours is what the same cut would free, with model: bauschinger."
)


def rows() -> Iterator[Row]:
    ring = read_published("cracks")["ring"]
    study = load_study(bundled.study_file("koh-fillet"))
    for criterion, ends in (("tresca", "open"), ("mises", "open"), ("mises", "closed")):
        given = {"overstrain": 100, "model": "bauschinger", "criterion": criterion}
        design = study.design({"autofrettage": given, "vessel.ends": ends})[1]
        analysis = Analysis(design, design.section(), AutomaticSolver())
        tube, case = analysis.tube, f"{criterion}, {ends}"
        assert analysis.residual
        r = np.linspace(tube.bore_radius, tube.outer_radius, 401)
        hoop = analysis.residual.stresses(analysis.section, r)[1]
        angle, freed = tube.saw_cut(r, hoop, design.material.elastic_modulus)
        measured = round(float(np.mean(ring["angles"])), 2)
        yield Row(f"{SOURCE}, sawn rings", case, "opening angle", angle, measured, None, _NOTE)
        for radius, stress in ring["relieved"] if ends == "closed" else ():
            ours, quantity = float(np.interp(radius, r, freed)), f"stress freed at {radius:g} mm"
            yield Row(f"{SOURCE}, sawn rings", case, quantity, ours, stress, None, _NOTE)
