"""The cross-bores of Koh 2000: elastic stress, local stress and strain, and life."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from geometry.curves import Reals
from optimizer import bundled
from optimizer.physics.analyse import analyse
from optimizer.physics.analysis import Analysis
from optimizer.study.loader import load_study
from optimizer.validation.rows import Row, read_published
from solvers.automatic import AutomaticSolver
from solvers.fatigue.damage import DAMAGE
from solvers.fatigue.local import Loops, plastic_strain
from solvers.fatigue.notch import peterson
from solvers.fatigue.solved import equivalent_strain, solved_initiation
from solvers.solid.tensors import mises

_SOURCE = "Koh 2000"
_PLACES = ("near the bore", "mid-wall", "outside")
_LOCAL = ("peak strain", "strain amplitude", "peak stress", "stress amplitude")
_DAMAGES = ("morrow", "swt", "energy")
_RESIDUAL = (
    "Shown only. At 100 % the stress falls steeply at the very outside, and his value is near our "
    "peak of 1105, which lies 2 mm inside."
)
_LIVES = "He prints only the least and the greatest of his lives. Each row has the nearer of those."


def rows() -> Iterator[Row]:
    paper = read_published("cross-bores")
    study = load_study(bundled.study_file("koh-cross-bore"))
    cases = {
        percent: analyse(study, {"autofrettage.overstrain": int(percent)}, AutomaticSolver())
        for percent in paper["neuber"]
    }
    yield from _elastic(paper, cases)
    lives: dict[str, dict[tuple[str, str], float]] = {"neuber": {}, "elements": {}}
    for percent, analysis in cases.items():
        steel, solid, loops = (
            analysis.design.material.constants,
            analysis.solid,
            _his_neuber(analysis),
        )
        top = loops.stress_max / steel["elastic_modulus"] + plastic_strain(loops.stress_max, steel)
        local = [top, loops.strain_amplitude, loops.stress_max, loops.stress_amplitude]
        for way, found, tolerance in (("neuber", local, 5), ("elements", _yielded(analysis), 10)):
            for name, ours, printed in zip(_LOCAL, found, paper[way][percent], strict=True):
                note = paper["notes"].get(f"{way}, {percent}, {name}")
                case = f"{way}, {percent} %"
                yield Row(
                    f"{_SOURCE}, Table 4",
                    case,
                    name,
                    float(np.max(ours)),
                    printed,
                    None if note else tolerance,
                    note,
                )
        for damage in _DAMAGES:
            lives["neuber"][percent, damage] = float(DAMAGE[damage].cycles(loops)[0])
            site = solved_initiation(
                solid.cycle, solid.places, analysis.design.load.duty, damage, steel
            )
            lives["elements"][percent, damage] = site.cycles
    for way, found_lives in lives.items():
        for (percent, damage), life in found_lives.items():
            nearer = min(paper["lives"][way], key=lambda printed: abs(np.log(life / printed)))
            yield Row(
                f"{_SOURCE}, lives", f"{way}, {percent} %", damage, life, nearer, None, _LIVES
            )
    for damage in _DAMAGES[:2]:
        gain = lives["elements"]["50", damage] / lives["elements"]["0", damage]
        yield Row(
            f"{_SOURCE}, lives", "elements, gain at 50 %", damage, gain, paper["gain"], None, _LIVES
        )


def _stations(analysis: Analysis, stress: Reals) -> list[float]:
    """On the side of the hole where hoop stress gathers. Near the bore, it is the extreme."""
    hole, tube = analysis.solid.hole, analysis.tube
    side = np.abs(hole.points[:, 1]) < 1e-9
    share = (hole.radii[side] - tube.bore_radius) / (tube.outer_radius - tube.bore_radius)
    near = stress[side][share < 0.1]
    return [float(near[np.abs(near).argmax()]), *np.interp((0.5, 1), share, stress[side]).tolist()]


def _elastic(paper: dict[str, Any], cases: dict[str, Analysis]) -> Iterator[Row]:
    source, bare = f"{_SOURCE}, Table 1", cases["0"]
    loaded = _stations(bare, bare.design.load.pressure * bare.solid.hole.per_load[:, 0])
    for place, ours, printed in zip(_PLACES, loaded, paper["pressure"], strict=True):
        yield Row(source, "pressure", place, ours, printed, 4)
    yield Row(source, "pressure", "kt", bare.kt_pressure, paper["kt"], 4)
    for percent, values in paper["residual"].items():
        analysis = cases[percent]
        found = _stations(analysis, analysis.solid.hole.residual[:, 0])
        for place, ours, printed in zip(_PLACES, found, values, strict=True):
            yield Row(source, f"{percent} %", place, ours, printed, None, _RESIDUAL)
        yield Row(
            source,
            f"pressure and {percent} %",
            "peak",
            analysis.peak_stress,
            paper["together"][percent],
            4,
        )


def _his_neuber(analysis: Analysis) -> Loops:
    """He takes the largest hoop stress, and gives its Kf to the range of the nominal stress too."""
    design, tube, steel = analysis.design, analysis.tube, analysis.design.material.constants
    assert design.cross_bore
    hole, pressure = analysis.solid.hole, design.load.pressure
    peak = hole.radii[hole.principal(pressure).argmax()]
    radius = min(np.linspace(tube.bore_radius, tube.outer_radius, 3), key=lambda r: abs(r - peak))
    swing, standing = tube.hoop_stresses(
        pressure, analysis.flow_stress, analysis.yielded_radius, radius
    )
    felt = peterson(np.array([2 / design.cross_bore.diameter]), steel["tensile_strength"])
    kf = 1 + felt * (analysis.peak_stress / (swing + standing) - 1)
    return Loops(kf * (swing + standing), kf * standing, kf * standing, "neuber", steel)


def _yielded(analysis: Analysis) -> list[Reals]:
    """At the point of the hole with the most equivalent stress."""
    cycle, steel = analysis.solid.cycle, analysis.design.material.constants
    at = mises(cycle.top.stress).argmax()
    top, swing = np.array(cycle.top)[:, at], (np.array(cycle.top) - cycle.bottom)[:, at]
    most, amplitude = (
        np.add(*equivalent_strain(pair[0], pair[1], steel)) for pair in (top, swing / 2)
    )
    return [most, amplitude, mises(top[0]), mises(swing[0]) / 2]
