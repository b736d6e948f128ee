"""Plan a fatigue test on a C-shaped specimen that stands in for the vessel."""

from dataclasses import dataclass

from geometry.mesh import Sizing
from geometry.specimen import Specimen
from optimizer.cautions.life import life_warnings
from optimizer.errors import StudyError
from optimizer.metrics import applicable
from optimizer.physics.analysis import Analysis
from solvers.fatigue.duty import Duty
from solvers.fatigue.initiation import initiation
from solvers.reference.specimen import nominal_stress, notch_stress

#: Koh and Stephens put their pins 13 mm into a wall of 57 mm.
_PINS = 13 / 57


@dataclass(frozen=True)
class TestPlan:
    """Lengths in mm, loads in kN, and stresses in MPa."""

    thickness: float
    load_line: float
    peak_stress_per_kn: float
    mesh_error: float  #: of that, as its change from a mesh twice as coarse
    nominal_stress_per_kn: float
    max_load: float
    min_load: float
    life_specimen: float | None
    life_vessel: float | None
    warnings: list[str]


def plan_test(analysis: Analysis, thickness: float, load_line: float | None) -> TestPlan:
    """Loads that give the vessel's peak elastic stress and its range (their eq. 6.4)."""
    design, vessel = analysis.design, analysis.section
    a, b = vessel.bore_radius, vessel.outer_radius
    line = a + _PINS * (b - a) if load_line is None else load_line
    if not 0 < thickness < 1e5:
        raise StudyError(f"--thickness: is {thickness:g}.\nGive the ring's thickness in mm.")
    if not 0 <= line < b:
        raise StudyError(f"--load-line: is {line:g}.\nGive 0 to {b:g} mm from the axis.")
    specimen = Specimen(vessel, thickness, line)
    coarse, fine = (notch_stress(specimen, Sizing(scale)) for scale in (1.0, 0.5))
    per_kn, nominal, duty = fine.peak(1), nominal_stress(specimen), design.load.duty
    low, high = float(duty.low.min()), float(duty.high.max())
    most = analysis.surface.peak(high) / per_kn
    least = most - analysis.surface.peak(high - low, residual=False) / per_kn

    warnings = []
    if len(duty.counts) > 1:
        warnings.append(f"The loads are for the duty's largest swing: {low:g} to {high:g} MPa.")
    if least < -1e-9 * most:
        warnings.append("The least load is a pull: the pins must work both ways, with no backlash.")
    if nominal * most > design.material.yield_strength:
        warnings.append(
            f"At the largest load the nominal stress is {nominal * most:.0f} MPa, above yield. "
            "More of the specimen yields than of the vessel, so only elastic stresses match."
        )
    lives: list[float | None] = [None, None]
    if "life_initiation" in applicable(design):
        method, steel = design.fatigue.method, design.material.constants
        site = initiation(fine, (nominal, 0.0), Duty.steady(least, most), method, steel)
        lives = [site.cycles, analysis.initiation.cycles]
        warnings += life_warnings(design, site)
    error = abs(per_kn - coarse.peak(1))
    return TestPlan(
        thickness, line, per_kn, error, nominal, most, least, lives[0], lives[1], warnings
    )
