"""Warnings for a design, or a study, that can be computed but strains a model."""

import math
from collections.abc import Iterator, Mapping

from geometry.cross_bore import Drilled
from optimizer.physics.analysis import Analysis
from optimizer.study.schema import Design
from optimizer.study.study import Study
from optimizer.study.variables import Choice, Range
from solvers.fracture.growth import burst_pressure

_ASSUMPTIONS = ("cracks.", "fatigue.rule", "fatigue.damage", "autofrettage.model")
_OVERSTRAIN = "autofrettage.overstrain"
_MOVES_NOMINAL = ("notch.depth", _OVERSTRAIN, "vessel.bore", "vessel.outer")

#: Real steel yields in reverse from a wall ratio of about 1.8 at full overstrain (Koh and Stephens
#: 1992), where the ideal compression at the bore is this share of the flow stress.
_REVERSE = 0.7
_LARGE_STRAIN = 0.05


def design_warnings(analysis: Analysis, metrics: Mapping[str, float]) -> Iterator[str]:
    design, section, flow = analysis.design, analysis.section, analysis.flow_stress
    pressure, overstrain = design.load.pressure, design.autofrettage.overstrain
    strength = design.material.yield_strength
    if pressure > (collapse := flow * math.log(section.floor_radius / section.bore_radius)):
        wall = "a tube as thin as the wall under the notch" if design.notch else "the tube"
        yield (
            f"The working pressure is above the {collapse:.4g} MPa that yields {wall} right "
            "through. The vessel may burst, and elastic stresses do not describe it."
        )
    if pressure > analysis.autofrettage_pressure:
        yield (
            f"The bore yields under the working pressure, from {analysis.autofrettage_pressure:.4g}"
            " MPa. That changes the residual stress, and these results leave it out."
        )
    ideal = design.autofrettage.model == "ideal"
    if ideal and -analysis.bore_hoop[1] > flow * (design.material.bauschinger_factor or _REVERSE):
        yield (
            "The bore yields in reverse when the autofrettage pressure is released. The ideal "
            "model leaves that out, and overstates the residual stress. Use autofrettage.model: "
            "bauschinger."
        )
    if not ideal and design.autofrettage.field == "conduction":
        yield "field: conduction is only for the ideal model, so machined is used in its place."
    profile = analysis.residual and analysis.residual.profile
    if profile and profile.bore_strain > _LARGE_STRAIN:
        yield (
            f"Autofrettage strains the bore by {100 * profile.bore_strain:.0f} %. The model "
            "leaves out the change of shape, and so overstates the pressure that it takes."
        )
    if not 60e3 <= (modulus := design.material.elastic_modulus) <= 300e3:
        yield (
            f"material.elastic_modulus is {modulus:,.0f} MPa, which no steel has. "
            "If it is in ksi, write that after it."
        )
    if ("kt" in metrics or "peak_stress" in metrics) and analysis.peak_stress > strength:
        yield (
            f"The elastic peak stress is above the yield strength of {strength:g} MPa. The metal "
            "yields locally, so use the peak to compare designs, not as the true stress."
        )
    if metrics.get("torque_stress", 0) > strength:
        yield f"The torque alone stresses the relief past the yield strength of {strength:g} MPa."
    if drilled := design.drilled():
        yield from _hole_warnings(analysis, drilled)
    if design.cross_bore and "kt" in metrics and overstrain:
        yield (
            "Kt is on the plain tube's stress where the peak lies, which overstrain moves. "
            "Compare designs by peak_stress or life_initiation."
        )
    if notch := design.notch:
        if notch.length and notch.length < notch.width:
            yield "The notch is shorter than it is wide. Plane strain describes only a long notch."
        keyed = "torque_stress" in metrics or "torque_capacity" in metrics
        if keyed and notch.count > 1 and not design.has("key.load_sharing"):
            yield (
                "The keys are taken to share the torque evenly, which needs a perfect fit. "
                "Set key.load_sharing to allow for less, or to 1 to accept this."
            )


def _hole_warnings(analysis: Analysis, drilled: Drilled) -> Iterator[str]:
    """The limit is a rough one on the safe side: it only says when to run the real check."""
    design, a, b = analysis.design, drilled.bore_radius, drilled.outer_radius
    left = 1 - drilled.count * 2 * drilled.hoop_radius / (math.pi * (a + b))
    bulging = math.sqrt(1 + 3.22 * drilled.axial_radius**2 / (b**2 - a**2))
    limit = (
        0.85 * burst_pressure(analysis.tube, design.material.flow) * min(1.5 * left, 1) / bulging
    )
    if design.load.pressure > limit and design.fatigue.rule != "finite-element":
        yield (
            f"Above about {limit:.3g} MPa the wall between the holes may collapse, and elastic "
            "stresses would not show it. Check with fatigue.rule: finite-element."
        )
    if design.load.torque:
        yield "load.torque is only for keys in a notch. It is not applied to the cross-bores."


def study_warnings(study: Study, design: Design | None = None) -> Iterator[str]:
    yield from study.doubts
    given = study.template.get(_OVERSTRAIN, 0)
    most = max(given.extremes) if isinstance(given, Range | Choice) else given
    # A search may well try almost none. A range that ends at 1, or a value, is likely a slip.
    if design and not isinstance(given, Range | Choice):
        most = design.autofrettage.overstrain
    if 0 < most <= 1:
        yield (
            f"{_OVERSTRAIN} is in percent: {most:g} is almost no overstrain. "
            f"If you mean {100 * most:g} % of the wall, write {100 * most:g}."
        )
    named = (*study.objectives, *(constraint.metric for constraint in study.constraints))
    used = {name.removeprefix("worst_") for name in named}
    moving = [path for path in study.variables if path.startswith(_MOVES_NOMINAL)]
    if moving and used & {"kt", "kt_pressure"}:
        yield (
            f"Kt can mislead here: its nominal stress moves with {' and '.join(moving)}, so a "
            "design can have a lower Kt at a higher stress. Use peak_stress instead."
        )
    if assumed := [path for path in study.variables if path.startswith(_ASSUMPTIONS)]:
        yield (
            f"The search may choose {' and '.join(assumed)}, which is an assumption and not a "
            "part of the design. It will pick the kindest."
        )
    notched = "notch" in study.document
    if notched and _OVERSTRAIN in study.variables and not used & {"life", "life_bore"}:
        yield (
            "Less overstrain always relieves the notch, but it also protects the bore less, and "
            "this study does not count the bore. Optimize life, or set a least life_bore."
        )
