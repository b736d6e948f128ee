"""Warnings for a life that can be computed but strains its model or its duty."""

from collections.abc import Iterator

from optimizer.study.schema import Design
from optimizer.study.steel import known_material
from solvers.fatigue.damage import DAMAGE, FIRST_LOADING, UNLIMITED
from solvers.fatigue.fitting import LEAST_PLASTIC_STRAIN
from solvers.fatigue.initiation import Initiation
from solvers.fatigue.notch import NEUBER_RANGE
from solvers.materials import MATERIALS


def life_warnings(design: Design, site: Initiation, *, alone: bool = True) -> Iterator[str]:
    material, fatigue, loop = design.material, design.fatigue, site.worst_loop
    method, damage = fatigue.method, site.damage
    if design.cross_bore:
        yield (
            "The life to a crack at the cross-bore has no factor of safety, and has not been "
            "checked against tests of such holes. Its growth is not counted."
        )
        if design.autofrettage.overstrain and fatigue.rule != "finite-element":
            yield (
                "A notch rule leaves out the yielding as the hole is drilled, and may credit "
                "overstrain with half as much life again. Check with fatigue.rule: finite-element."
            )
    elif fatigue.rule == "finite-element":
        yield (
            "This life is on von Mises' stress, which in plane strain is 11 % below the stress "
            "that the notch rules take. That alone nearly doubles it, and it has no factor of "
            "safety. Design to Neuber's life, which has been checked against tests."
        )
    else:
        yield (
            "The life to a crack at the notch has no factor of safety: tests have been from 0.7 to "
            "7 times such a life. The torque is not counted."
            + (" Nor is the bore, which the metric `life` takes in." if alone else "")
        )
    if loop["strain_amplitude"] < 1e-12:
        yield "The pressure does not vary, so there is no fatigue."
    elif loop.get("stress_max", loop["elastic_stress_max"]) <= 0:
        yield "The cycle at the worst point is wholly in compression, where a crack hardly grows."
    if site.cycles >= UNLIMITED:
        yield f"Initiation takes unlimited cycles by this model, capped at {UNLIMITED:.0e} cycles."
    elif site.lives.min() <= FIRST_LOADING:
        yield "The notch cracks on the first loading."
    if material.shortest_test is None or material.longest_test is None:
        yield "The material has no shortest_test and longest_test, so this may be beyond its tests."
    elif site.cycles < UNLIMITED:
        outside = (site.lives < material.shortest_test) | (site.lives > material.longest_test)
        if (share := damage[outside].sum() / damage.sum()) > 0.1:
            part = (
                "The life to a crack is"
                if len(damage) == 1
                else f"{100 * share:.0f} % of the damage is"
            )
            yield (
                f"{part} outside the tested range of {material.shortest_test:,.0f} to "
                f"{material.longest_test:,.0f} cycles. It is extrapolated, with no fatigue limit."
            )
    if method.damage == "lorenzo-laird" and loop["plastic_strain_amplitude"] < LEAST_PLASTIC_STRAIN:
        yield (
            "The loop has almost no plastic strain, where lorenzo-laird does not hold and gives "
            "far too long a life. Use swt."
        )
    if (
        method.damage == "strain-life"
        and loop["elastic_stress_min"] > -loop["elastic_stress_max"] / 2
    ):
        yield "strain-life is blind to this cycle's tensile mean stress, and gives too long a life."
    borrowed = material.lower_bound_coefficient == MATERIALS["A723"]["lower_bound_coefficient"]
    if method.damage == "lower-bound" and borrowed:
        yield (
            "Busuttil and Kapp's line has its coefficient fixed on one of their results. It is no "
            "bound on Koh and Stephens' tests, one of which lasted only 0.4 of its life."
        )
    if method.surface_stress > 0:
        yield "The surface stress is tensile. Peening leaves compression, which is negative."
    if abs(method.surface_stress) > material.yield_strength:
        yield "The surface stress is beyond the yield strength, which the steel cannot hold."
    strength = material.tensile_strength or 0
    if fatigue.rule != "linear" and 0 < strength < loop.get("stress_max", 0):
        yield (
            f"The loop's peak is above the tensile strength of {strength:g} MPa. Check that the "
            "cyclic curve is your steel's, and is tested to such a strain."
        )
    if method.sensitivity == "neuber" and not NEUBER_RANGE[0] <= strength <= NEUBER_RANGE[1]:
        yield "Neuber's notch sensitivity is for steels of {:g} to {:g} MPa.".format(*NEUBER_RANGE)
    if fatigue.stress == "estimated":
        yield "This life rests on a quick estimate of Kt. Use fatigue.stress: solved for a design."
    base = known_material(material.base) or {}
    inherited = [n for n in DAMAGE[method.damage].constants if base.get(n) == getattr(material, n)]
    if inherited and abs(material.yield_strength / base["yield_strength"] - 1) > 0.1:
        yield f"The fatigue constants are those of {material.base}, a steel of another strength."
    slight = damage / site.duty.counts < 1e-3 * (damage / site.duty.counts).max()
    if design.load.history and site.duty.counts[slight].sum() > site.duty.counts.sum() / 2:
        yield (
            "Most counted cycles are ripples that do almost no damage, but life_initiation counts "
            "them. Go by duty_repeats, or leave them out with load.history.gate."
        )
    duty = site.duty
    if design.load.blocks and duty.high.max() - duty.low.min() > (duty.high - duty.low).max():
        yield "No block spans the whole duty. If the pressure swings that far, add the cycle."
