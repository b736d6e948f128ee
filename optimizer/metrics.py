"""The table of metrics. Any of them can be an objective or carry a constraint."""

from collections.abc import Callable
from dataclasses import dataclass

from optimizer.analysis import Analysis
from optimizer.errors import StudyError
from optimizer.study.schema import Design


@dataclass(frozen=True)
class Metric:
    unit: str
    compute: Callable[[Analysis], float]
    needs: tuple[str, ...] = ()  #: dotted paths that the design must have
    maximize: bool = False
    solved: bool = False  #: whether it comes from a stress solver, and so has a mesh error


_NOTCH = ("notch",)
_KEYWAY = ("notch", "notch.length")

METRICS = {
    "kt": Metric("", lambda a: a.kt, _NOTCH, solved=True),
    "kt_pressure": Metric("", lambda a: a.kt_pressure, _NOTCH, solved=True),
    "peak_stress": Metric("MPa", lambda a: a.peak_stress, _NOTCH, solved=True),
    "peak_stress_pressure": Metric(
        "MPa", lambda a: a.surface.peak(a.design.load.pressure, residual=False), _NOTCH, solved=True
    ),
    "peak_stress_residual": Metric("MPa", lambda a: a.surface.peak(0.0), _NOTCH, solved=True),
    "nominal_stress": Metric("MPa", lambda a: a.nominal_stress),
    "bearing_area": Metric("mm²", lambda a: a.keys.bearing_area, _KEYWAY, maximize=True),
    "torque_capacity": Metric("N·m", lambda a: a.torque_capacity, (*_KEYWAY, "key"), maximize=True),
    "torque_stress": Metric(
        "MPa", lambda a: a.torque_stress, (*_KEYWAY, "load.torque"), solved=True
    ),
    "min_radius": Metric("mm", lambda a: a.section.min_radius, _NOTCH, maximize=True),
    "bore_hoop_pressure": Metric("MPa", lambda a: a.bore_hoop[0]),
    "bore_hoop_residual": Metric("MPa", lambda a: a.bore_hoop[1]),
    "autofrettage_pressure": Metric("MPa", lambda a: a.autofrettage_pressure),
}


def applicable(design: Design) -> list[str]:
    """Every metric that this design has the keys for."""
    loaded = design.load.pressure or design.autofrettage.overstrain
    return [
        name
        for name, metric in METRICS.items()
        if all(map(design.has, metric.needs)) and (loaded or name != "kt")
    ]


def check_applies(name: str, design: Design, where: str) -> None:
    for path in METRICS[name].needs:
        if not design.has(path):
            raise StudyError(f"{where}: {name} needs {path}, which is missing.\nAdd {path}.")
