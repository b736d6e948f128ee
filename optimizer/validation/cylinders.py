"""The cylinders that Busuttil and Kapp tested: their method again, and ours."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optimizer import bundled
from optimizer.physics.analysis import Analysis
from optimizer.study.loader import load_study
from optimizer.study.study import Study
from optimizer.validation.rows import Row, read_published
from solvers.automatic import AutomaticSolver
from solvers.fatigue.initiation import initiation
from solvers.problem import SurfaceStress

_SOURCE = "Busuttil and Kapp 1986"
_METHOD = (
    "With their Table I as printed, the residual K leaves little or no growth. Their figures come "
    "near only with it left out. Initiation takes their Kt, where they print one."
)
_TESTED = "Ours beside the shortest test. A + marks a life longer than that test."


def _analysis(study: Study, values: dict[str, Any]) -> Analysis:
    design = study.design((study.baseline or {}) | values)[1]
    return Analysis(design, design.section(), AutomaticSolver())


def rows() -> Iterator[Row]:
    cylinders = read_published("cracks")["cylinders"]
    study = load_study(bundled.study_file("busuttil-kapp"))
    for given in cylinders:
        yield from _their_method(study, given)
    for given in cylinders:
        yield from _ours(study, given)


def _their_method(study: Study, given: dict[str, Any]) -> Iterator[Row]:
    values = given["set"] | {"cracks.method": "busuttil-kapp"}
    theirs = _analysis(study, values)
    design, kt = theirs.design, given.get("kt", theirs.kt_estimate)
    root = 1 / theirs.section.min_radius, *(kt * stress for stress in theirs.nominal)
    surface = SurfaceStress(np.zeros(1, dtype=np.complex128), *np.array(root)[:, None])
    method, steel = design.fatigue.method, design.material.constants
    start = initiation(surface, theirs.nominal, design.load.duty, method, steel).cycles
    printed = given.get("parts", {}) | {"life": given["predicted"]}
    plain = _analysis(study, values | {"autofrettage.overstrain": 0})
    found = {("initiation", ""): start}
    for variant, analysis in (("", theirs), (", no residual K", plain)):
        growth = analysis.flaws["notch"].growth
        found["growth", variant], found["depth", variant] = growth.life, float(growth.depths[-1])
        found["life", variant] = start + growth.life
    for (name, variant), ours in found.items():
        if name in printed:
            source = f"{_SOURCE}, their method"
            yield Row(source, given["case"], name + variant, ours, printed[name], None, _METHOD)


def _ours(study: Study, given: dict[str, Any]) -> Iterator[Row]:
    def row(quantity: str, life: float) -> Row:
        tested = min(given["tested"])
        mark = " +" if life > tested else ""
        return Row(f"{_SOURCE}, tests", given["case"], quantity + mark, life, tested, None, _TESTED)

    yield row("life_notch", _analysis(study, given["set"]).life("notch"))
    for shape in ("straight", "semi-elliptic"):
        for depth in (0.25, 0.5, 1) if given.get("failed_at") == "bore" else (0.5,):
            ours = _analysis(
                study, given["set"] | {"cracks.bore": {"depth": depth, "shape": shape}}
            )
            site = ours.governing_site
            yield row(f"life, {depth:g} mm {shape}: {site}", ours.life(site))
