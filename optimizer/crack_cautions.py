"""What to know of a crack's stress intensity and its growth."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from optimizer.flaws import Flaw
from optimizer.study.schema import Design
from optimizer.study.steel import known_material
from solvers.fatigue.damage import UNLIMITED
from solvers.fracture.growth import burst_pressure


def describe(start: Mapping[str, Any]) -> str:
    """A starting flaw, in words."""
    cracks = f"{start['count']} {start['shape']} crack{'s' if start['count'] > 1 else ''}"
    length = f" and {start['length']:.4g} mm long" if "length" in start else ""
    return f"{cracks}, {start['depth']:.4g} mm deep{length}"


def flaw_warnings(flaw: Flaw) -> Iterator[str]:
    design = flaw.design
    if flaw.site == "notch" and design.cracks.method == "busuttil-kapp":
        ratio = design.vessel.outer_radius / design.vessel.bore_radius
        yield (
            "Busuttil and Kapp's method takes the notch as a crack of its own depth, whatever its "
            "shape or count."
            + (
                f" Its K is for a wall ratio of 2, not {ratio:.3g}."
                if abs(ratio - 2) > 0.02
                else ""
            )
        )
    elif not design.has(f"cracks.{flaw.site}.depth"):
        yield (
            f"The flaw at the {flaw.site} is the default: {describe(flaw.start)}. "
            f"Set cracks.{flaw.site}.depth to the largest that your inspection could miss."
        )
    if flaw.site != "bore":
        return
    wall = design.vessel.outer_radius - design.vessel.bore_radius
    if design.notch and design.notch.depth > wall / 3:
        yield (
            "The notch is over a third of the wall deep. The K of a deep bore crack is then an "
            "estimate, and its life may be 15 % out. A run checks it by finite elements."
        )
    if design.cracks.bore.shape == "semi-elliptic":
        yield (
            "The semi-elliptic crack's K is that of a plate with the tube's stress (Newman and "
            "Raju 1981). It is good to about 5 % when shallow, and errs high when deep."
        )
    elif design.cracks.bore.length:
        yield "cracks.bore.length is not used: a straight crack runs the whole length."
    if design.autofrettage.overstrain and design.autofrettage.model == "ideal":
        fix = "Use autofrettage.model: bauschinger."
        if not design.material.plasticity:
            fix += " It needs the material's cyclic curve or its bauschinger_factor."
        yield f"The ideal model overstates the compression that protects the bore. {fix}"


def growth_warnings(flaw: Flaw) -> Iterator[str]:
    growth, site, material = flaw.growth, flaw.site, flaw.design.material
    depth = float(growth.depths[-1])
    if flaw.bursts:
        limit = burst_pressure(flaw.ligament, material.flow)
        yield f"The pressure bursts the vessel, whose wall holds {limit:.4g} MPa. It has no life."
    elif growth.life == 0:
        why = {
            "fracture": "critical from the start: its K is past the toughness",
            "collapse": "critical from the start: the wall behind it yields through",
        }.get(growth.ending, "as deep as K is solved for")
        yield f"The flaw at the {site} is {why}. It has no life in growth."
    elif growth.ending == "arrest":
        what = "never grows" if len(growth.depths) == 1 else f"stops growing at {depth:.3g} mm"
        yield (
            f"The flaw at the {site} {what}: it stays shut, or under the threshold. Its life is "
            f"capped at {UNLIMITED:.0e} cycles. A deeper flaw, or less residual stress, may grow."
        )
    elif growth.ending == "reach" and not flaw.leaks:
        yield (
            f"The crack from the {site} is followed only to {depth:.3g} mm, and its life ends "
            "there. It is not shown to leak before it breaks."
        )
    if site == "notch" and flaw.design.cracks.method == "solved" and growth.life:
        line, pressure = flaw.intensity, flaw.design.load.pressure
        yielded = line.along[pressure * line.stress[0] + line.stress[1] > material.yield_strength]
        if yielded.max(initial=0) > flaw.depth:
            yield (
                "The crack from the notch starts in metal that has yielded, where an elastic K is "
                "only an estimate of its growth and its critical depth."
            )
    yield from _material_warnings(flaw.design)


def _material_warnings(design: Design) -> Iterator[str]:
    material = design.material
    base = known_material(material.base) or {}
    same = base.get("fracture_toughness") == material.fracture_toughness
    if same and not math.isclose(material.yield_strength, base["yield_strength"], rel_tol=0.1):
        yield f"The toughness is that of {material.base}, a steel of another strength."
    yield (
        "Crack growth is for dry air at room temperature, with no factor of safety. Water, "
        "hydrogen and heat all speed it."
    )
