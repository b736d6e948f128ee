"""What to know of a crack's stress intensity and its growth."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from optimizer.physics.flaws import Flaw
from optimizer.study.schema import Design
from optimizer.study.steel import known_material
from solvers.fatigue.damage import UNLIMITED
from solvers.fracture.growth import burst_pressure
from solvers.fracture.laws import LAWS

_SMALL_CRACK = 1.0

#: A range of K, and the growth in m a cycle beyond which a law is likely in other units.
_USUAL_K, _USUAL_RATES = 20.0, (1e-8, 2e-6)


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
        if design.has("cracks.notch.depth"):
            yield "cracks.notch.depth is not used by that method."
    elif flaw.site == "notch" and flaw.depth > _SMALL_CRACK:
        yield (
            f"cracks.notch.depth is where initiation ends, and {flaw.depth:g} mm is far past that. "
            "If the notch has such a flaw already, its life is life_growth alone, and life_notch "
            "and life are too long."
        )
    elif not design.has(f"cracks.{flaw.site}.depth"):
        advice = "Set cracks.bore.depth to the largest that your inspection could miss."
        if flaw.site == "notch":
            advice = "The notch is taken to be sound at first, and growth starts from there."
        yield f"The flaw at the {flaw.site} is the default: {describe(flaw.start)}. {advice}"
    if flaw.site != "bore":
        return
    if design.cross_bore:
        yield "The flaw at the bore is taken to lie far from the holes. At one, it grows faster."
    wall = design.vessel.outer_radius - design.vessel.bore_radius
    notch = design.notch
    if notch and (notch.depth > wall / 3 or (notch.count > 2 and flaw.depth > wall / 20)):
        yield (
            "The notches or the flaw take much of this wall. The K of a bore crack is then an "
            "estimate, and its life may be 15 % out. A run about cracks checks its best design."
        )
    if design.cracks.bore.shape == "semi-elliptic":
        yield (
            "The semi-elliptic crack's K is that of a plate with the tube's stress (Newman and "
            "Raju 1981). It is good to about 5 % when shallow, and is an estimate when deep."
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
    elif growth.life < 1e-6:
        why = {
            "fracture": "critical from the start: its K is past the toughness",
            "collapse": "critical from the start: the wall behind it yields through",
        }.get(growth.ending, "as deep as K is solved for")
        left = "Its life is that to a crack, and no more." if site == "notch" else "It has no life."
        yield f"The flaw at the {site} is {why}. {left}"
    elif growth.ending == "arrest":
        what = "never grows" if len(growth.depths) == 1 else f"stops growing at {depth:.3g} mm"
        yield (
            f"The flaw at the {site} {what}: it stays shut, or under the threshold. Its life is "
            f"capped at {UNLIMITED:.0e} cycles. A deeper flaw, or less residual stress, may grow."
        )
    elif flaw.leaks and growth.length is None:
        yield (
            f"The crack from the {site} leaks first only if it breaks through over a short length, "
            "taken as three walls. One that ran the whole length would split the tube."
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


def duty_warnings(design: Design, life: float) -> Iterator[str]:
    """The kinds of cycle in a duty are taken as well mixed."""
    counts = design.load.duty.counts
    if len(counts) > 1 and 0 < life < 10 * counts.sum():
        yield (
            f"The life is only {life / counts.sum():.2g} passes of the duty, whose cycles are "
            "taken as evenly mixed. If the heavy ones come together, it may end far sooner: "
            "check them alone."
        )


def _material_warnings(design: Design) -> Iterator[str]:
    material = design.material
    base = known_material(material.base) or {}
    same = base.get("fracture_toughness") == material.fracture_toughness
    if same and not math.isclose(material.yield_strength, base["yield_strength"], rel_tol=0.1):
        yield f"The toughness is that of {material.base}, a steel of another strength."
    law, k = design.cracks.law, np.array([_USUAL_K])
    rate = float(LAWS[law].metres_per_cycle(k, k, material.constants)[0])
    if not _USUAL_RATES[0] < rate < _USUAL_RATES[1]:
        yield (
            f"material.{law}_coefficient gives {rate:.1g} m a cycle at a range of {_USUAL_K:g} "
            "MPa√m, where steels in air grow near 1e-07. It must be in m a cycle with K in MPa√m, "
            "not in mm or inches."
        )
    yield (
        f"Crack growth is for {environment(design)}, with no factor of safety. Water, "
        "hydrogen and heat all speed it."
    )


def environment(design: Design) -> str:
    """That of the growth law. Of a study's own law, we cannot know it."""
    name, base = f"{design.cracks.law}_coefficient", known_material(design.material.base) or {}
    if base.get(name) == design.material.constants.get(name):
        return "dry air at room temperature"
    return "the conditions in which your law was measured"
