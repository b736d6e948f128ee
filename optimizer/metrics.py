"""The table of metrics. Any of them can be an objective or carry a constraint."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geometry.curves import Reals
from optimizer.errors import StudyError
from optimizer.physics.analysis import Analysis
from optimizer.study.schema import Design
from solvers.fatigue.damage import DAMAGE
from solvers.fracture.laws import LAWS, law_needs

Compute = Callable[[Analysis], float]


@dataclass(frozen=True)
class Metric:
    title: str
    unit: str
    compute: Compute
    needs: tuple[str, ...] = ()  #: dotted paths that the design must have
    maximize: bool = False
    solved: bool = False  #: whether it comes from a stress solver, and so has a mesh error
    life: bool = False  #: whether it is a life, which may span decades
    initiates: bool = False  #: whether it needs the life to a crack at the notch, if there is one
    crack: str | None = None  #: the site whose flaw it is about, or "all"
    #: The values along the notch of which it is the worst, if it is such a peak.
    profile: Callable[[Analysis], Reals] | None = None
    worst_of: str | None = None  #: the metric of which it is the worst case within the tolerances

    @property
    def free(self) -> bool:
        """Whether it needs no solve."""
        return not (METRICS[self.worst_of] if self.worst_of else self).solved

    def along(self, analysis: Analysis) -> Reals:
        return self.profile(analysis) if self.profile else np.array([self.compute(analysis)])


def _solved(title: str, unit: str, compute: Compute, needs: tuple[str, ...]) -> Metric:
    return Metric(title, unit, compute, needs, solved=True)


def _life(
    title: str,
    compute: Compute,
    needs: tuple[str, ...] = (),
    crack: str | None = None,
    unit: str = "cycles",
) -> Metric:
    initiates = crack not in ("bore", "outer")
    return Metric(title, unit, compute, needs, True, True, True, initiates, crack)


def _intensity(site: str, load: int, needs: tuple[str, ...] = ()) -> Metric:
    title = f"K at the {site} flaw, from {('pressure', 'autofrettage')[load]}"
    found = _solved(title, "MPa√m", lambda a: float(a.flaws[site].k[load]), needs)
    return replace(found, crack=site)


_NOTCH, _FEATURE = ("notch",), ("feature",)
_OUTER = ("cracks.outer",)
_KEYWAY = ("notch", "notch.length")

METRICS = {
    "kt": _solved("Stress concentration", "", lambda a: a.kt, _FEATURE),
    "kt_pressure": _solved("Kt under pressure alone", "", lambda a: a.kt_pressure, _FEATURE),
    "peak_stress": _solved("Peak elastic stress", "MPa", lambda a: a.peak_stress, _FEATURE),
    "peak_stress_pressure": _solved(
        "Peak from pressure",
        "MPa",
        lambda a: a.peak(a.design.load.pressure, residual=False),
        _FEATURE,
    ),
    "peak_stress_residual": _solved(
        "Peak from autofrettage", "MPa", lambda a: a.peak(0.0), _FEATURE
    ),
    "nominal_stress": Metric("Nominal hoop stress", "MPa", lambda a: a.nominal_stress),
    "bearing_area": Metric(
        "Wall that bears the keys", "mm²", lambda a: a.keys.bearing_area, _KEYWAY, maximize=True
    ),
    "torque_capacity": Metric(
        "Torque that the keys carry",
        "N·m",
        lambda a: a.torque_capacity,
        (*_KEYWAY, "key"),
        maximize=True,
    ),
    "torque_stress": _solved(
        "Stress from the torque", "MPa", lambda a: a.torque_stress, (*_KEYWAY, "load.torque")
    ),
    "min_radius": Metric(
        "Tightest radius", "mm", lambda a: a.section.min_radius, _NOTCH, maximize=True
    ),
    "floor_rise": Metric(
        "Rise of the floor",
        "mm",
        lambda a: a.section.floor_rise,
        ("notch", "notch.relief.controls"),
    ),
    "kt_estimate": Metric(
        "Kt by Neuber's formula", "", lambda a: a.kt_estimate, ("notch", "notch.relief.radius")
    ),
    "life_initiation": _life("Life to a crack", lambda a: a.initiation.cycles, _FEATURE),
    "duty_repeats": _life("Duties to a crack", lambda a: a.initiation.repeats, _FEATURE, unit=""),
    "life_growth": _life(
        "Growth from the notch", lambda a: a.flaws["notch"].growth.life, _NOTCH, "notch"
    ),
    "life_notch": _life("Life of the notch", lambda a: a.life("notch"), _NOTCH, "notch"),
    "life_bore": _life("Life of the bore", lambda a: a.life("bore"), crack="bore"),
    "life_outer": _life("Life of the outside", lambda a: a.life("outer"), _OUTER, "outer"),
    "life": _life("Life of the vessel", lambda a: a.life(a.governing_site), crack="all"),
    "k_bore_pressure": _intensity("bore", 0),
    "k_bore_residual": _intensity("bore", 1),
    "k_outer_pressure": _intensity("outer", 0, _OUTER),
    "k_outer_residual": _intensity("outer", 1, _OUTER),
    "flow_area": Metric(
        "Area of the holes", "mm²", lambda a: a.flow_area, ("cross_bore",), maximize=True
    ),
    "bore_hoop_pressure": Metric("Bore hoop stress, pressure", "MPa", lambda a: a.bore_hoop[0]),
    "bore_hoop_residual": Metric("Bore hoop stress, residual", "MPa", lambda a: a.bore_hoop[1]),
    "autofrettage_pressure": Metric(
        "Autofrettage pressure", "MPa", lambda a: a.autofrettage_pressure
    ),
}

_PROFILES: dict[str, Callable[[Analysis], Reals]] = {
    "kt": lambda a: a.stress_along / a.nominal_stress,
    "kt_pressure": lambda a: a.surface.per_load / a.nominal[0],
    "peak_stress": lambda a: a.stress_along,
    "peak_stress_pressure": lambda a: a.design.load.pressure * a.surface.per_load,
    "peak_stress_residual": lambda a: a.surface.residual,
    "torque_stress": lambda a: a.torque_along,
    "min_radius": lambda a: a.section.radii,
    "life_initiation": lambda a: a.lives_along,
    "duty_repeats": lambda a: a.lives_along / a.design.load.duty.counts.sum(),
    "life_notch": lambda a: a.lives_along + a.growth_beside,
    "life": lambda a: np.append(a.lives_along + a.growth_beside, np.full(12, a.life("bore"))),
}
METRICS |= {name: replace(METRICS[name], profile=along) for name, along in _PROFILES.items()}


def _worst(name: str) -> Metric:
    metric = METRICS[name]
    sign = -1 if metric.maximize else 1

    def at_worst(analysis: Analysis) -> Analysis:
        near = analysis.neighbours
        return near.at(near.worst(lambda other: sign * metric.compute(other)))

    def along(analysis: Analysis) -> Reals:
        """At every corner, since the worst one changes as the shape does."""
        return np.concatenate([metric.along(other) for other in analysis.neighbours.corners()])

    def compute(analysis: Analysis) -> float:
        return metric.compute(at_worst(analysis))

    title = f"{metric.title}, at worst"
    return replace(metric, title=title, compute=compute, solved=False, profile=along, worst_of=name)


METRICS |= {f"worst_{name}": _worst(name) for name in METRICS}


def _missing(name: str, design: Design) -> list[str]:
    """The dotted paths that a metric needs and the design lacks."""
    needs = METRICS[name].needs
    if METRICS[name].life and METRICS[name].crack:
        needs += tuple(f"material.{constant}" for constant in law_needs(design.cracks.law))
    if METRICS[name].initiates and design.feature:
        needs += METRICS["kt_estimate"].needs if design.fatigue.stress == "estimated" else ()
        needs += tuple(f"material.{constant}" for constant in design.fatigue.method.needs)
    return [path for path in dict.fromkeys(needs) if not design.has(path)]


def applies(name: str, design: Design) -> bool:
    return not _missing(name, design)


def applicable(design: Design) -> list[str]:
    """Every metric that this design has the keys for, and that says something of it."""
    idle = {
        "kt": not design.is_stressed,
        "duty_repeats": not (design.load.blocks or design.load.history),
    }
    plain = [name for name, metric in METRICS.items() if not metric.worst_of]
    return [name for name in plain if applies(name, design) and not idle.get(name)]


def check_applies(name: str, design: Design, where: str) -> None:
    if not (missing := _missing(name, design)):
        return
    fix, fatigue = f"Add {'it' if len(missing) == 1 else 'them'}.", design.fatigue
    if missing[0] == "notch.relief.radius":
        fix = "A quick estimate of Kt is only for a fillet or a circular relief."
    elif missing[0] == "feature":
        missing, fix = ["notch"], "Add notch, or cross_bore."
    elif missing[0] == "notch.relief.controls":
        fix = "Only a freeform relief has a floor that rises."
    elif missing[0].removeprefix("material.") in law_needs(design.cracks.law):
        name = f"{name}, with the {design.cracks.law} law,"
        if others := [law for law in LAWS if design.material.constants.keys() >= {*law_needs(law)}]:
            fix += f" The material has the constants of cracks.law: {', '.join(others)}."
    elif missing[0].startswith("material."):
        name = f"{name}, with the {fatigue.rule} rule and {fatigue.damage} damage,"
        has = design.material.constants.keys()
        if others := [
            word for word, model in DAMAGE.items() if has >= {*model.needs(fatigue.rule)}
        ]:
            fix += f" The material has the constants of fatigue.damage: {', '.join(others)}."
    else:
        missing, fix = missing[:1], f"Add {missing[0]}."
    if missing[0].startswith("material.") and not design.material.base:
        fix += " Or borrow those of a like steel with `base: A723`, beside your own values."
    lack = f"{', '.join(missing)}, which {'is' if len(missing) == 1 else 'are'} missing"
    raise StudyError(f"{where}: {name} needs {lack}.\n{fix}")
