"""A picture of one design's lives: each site against overstrain, and each crack against cycles."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from optimizer.errors import EvaluationError
from optimizer.evaluation import Evaluation, evaluate
from optimizer.files import replacing
from optimizer.search.workers import attempt
from optimizer.study.study import Study
from solvers.fatigue.damage import UNLIMITED

_OVERSTRAIN = "autofrettage.overstrain"
_COLOURS = {"bore": "tab:blue", "notch": "tab:red", "outer": "tab:orange", "cross_bore": "tab:red"}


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


def plot_lives(study: Study, found: Evaluation, path: Path) -> None:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    for site, curve in sweep(study, found).items():
        lives, colour = np.array([*curve.values()]), _COLOURS[site]
        notes = ["unlimited"] * bool((lives >= UNLIMITED).any()) + ["zero"] * bool(
            (lives == 0).any()
        )
        label = f"{site} (not drawn where {' or '.join(notes)})" if notes else site
        shown = np.where((lives > 0) & (lives < UNLIMITED), lives, np.nan)
        left.plot([*curve], shown, ".-", color=colour, label=label)
        if not (crack := found.cracks.get(site)):
            continue
        waited = 0 if crack["ending"] == "arrest" else crack["life"] - crack["cycles"][-1]
        cycles = waited + np.array(crack["cycles"])
        right.plot(cycles, crack["depths"], color=colour, label=f"{site}, to {crack['ending']}")
        right.plot(cycles[-1], crack["depths"][-1], "x", color=colour)
    left.axvline(
        found.design.get(_OVERSTRAIN, 0), color="grey", linestyle="--", label="this design"
    )
    title = f": the {found.governing_site} governs" if found.governing_site else ""
    left.set(xlabel="Overstrain, %", ylabel="Life, cycles", title=f"Life of each site{title}")
    if any(0 < y < UNLIMITED for line in left.lines[:-1] for y in np.asarray(line.get_ydata())):
        left.set_yscale("log")
    right.set(xlabel="Cycles", ylabel="Crack depth, mm", title="Growth in this design")
    right.set(xlim=(0, None), ylim=(0, None))
    for panel in (left, right):
        panel.grid(alpha=0.3, which="both")
        panel.legend()
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=110)
