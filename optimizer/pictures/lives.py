"""A picture of one design's lives: each site against overstrain, and each crack against cycles."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optimizer.errors import EvaluationError
from optimizer.evaluation import Evaluation, evaluate
from optimizer.listings import ending
from optimizer.pictures.figures import BLUE, GREY, ORANGE, RED, new_figure
from optimizer.search.workers import attempt
from optimizer.study.study import Study
from solvers.fatigue.damage import UNLIMITED

_OVERSTRAIN = "autofrettage.overstrain"
_COLOURS = {"bore": BLUE, "notch": RED, "outer": ORANGE, "cross_bore": RED}


def sweep(study: Study, found: Evaluation) -> dict[str, dict[float, float]]:
    """Each site's life by overstrain, with the rest of the design held."""
    lives: dict[str, dict[float, float]] = {s: {} for s in (*found.cracks, *found.sites)}
    names = {site: "life_initiation" if site == "cross_bore" else f"life_{site}" for site in lives}
    job = partial(evaluate, study, metrics=list(names.values()))
    step = 25 if found.design.get("fatigue.rule") == "finite-element" else 5
    for overstrain in sorted({*range(0, 101, step), found.design.get(_OVERSTRAIN, 0)}):
        # `conduction` needs a mesh at some overstrains, and hardly differs.
        changes: dict[str, object] = {_OVERSTRAIN: overstrain}
        changes |= {"autofrettage.field": "machined"} if "notch" in lives else {}
        if not isinstance(other := attempt(job, found.design | changes), EvaluationError):
            for site, curve in lives.items():
                curve[overstrain] = other.metrics[names[site]]
    return lives


def lives_figure(study: Study, found: Evaluation, *, swept: bool = True) -> Figure:
    """Without the sweep, only the growth of each crack."""
    figure = new_figure(10, 4.2 if swept else 3)
    panels = figure.subplots(1, 1 + swept, squeeze=False)[0]
    if swept:
        _draw_sweep(panels[0], study, found)
    _draw_growth(panels[-1], found)
    for panel in panels:
        panel.grid(alpha=0.3, which="both")
        panel.legend()
    return figure


def _draw_sweep(panel: Axes, study: Study, found: Evaluation) -> None:
    for site, curve in sweep(study, found).items():
        lives = np.array([*curve.values()])
        hidden = {"unlimited": lives >= UNLIMITED, "zero": lives == 0}
        notes = " or ".join(word for word, where in hidden.items() if where.any())
        shown = np.where(hidden["unlimited"] | hidden["zero"], np.nan, lives)
        label = f"{site} (not drawn where {notes})" if notes else site
        panel.plot([*curve], shown, ".-", color=_COLOURS[site], label=label)
        if not np.isnan(shown).all():
            panel.set_yscale("log")
    panel.axvline(found.design.get(_OVERSTRAIN, 0), color=GREY, ls="--", label="this design")
    title = f": the {found.governing_site} governs" if found.governing_site else ""
    panel.set(xlabel="Overstrain, %", ylabel="Life, cycles", title=f"Life of each site{title}")


def _draw_growth(panel: Axes, found: Evaluation) -> None:
    for site, crack in found.cracks.items():
        waited = 0 if crack["ending"] == "arrest" else crack["life"] - crack["cycles"][-1]
        cycles, colour = waited + np.array(crack["cycles"]), _COLOURS[site]
        panel.plot(cycles, crack["depths"], color=colour, label=f"{site}, to {ending(crack)}")
        panel.plot(cycles[-1], crack["depths"][-1], "x", color=colour)
    panel.set(xlabel="Cycles", ylabel="Crack depth, mm", title="Growth in this design")
    panel.set(xlim=(0, None), ylim=(0, None))
