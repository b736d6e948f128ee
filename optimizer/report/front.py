"""The Pareto front of a report: a picture whose points can be chosen, and what each one shows."""

from typing import Any

import numpy as np
from markupsafe import Markup

from geometry.cross_bore import Drilled
from geometry.curves import Line, Points
from geometry.drawing import Oval
from geometry.section import Section
from optimizer import listings
from optimizer.metrics import METRICS
from optimizer.pictures.figures import as_svg
from optimizer.pictures.search import Scores, front_figure
from optimizer.results.stored import analysis_of
from optimizer.results.summary import Results
from optimizer.study.study import Study
from optimizer.verification import Verified

#: The most designs that can be chosen, which keeps the page small; and the most in its table.
MOST_CHOICES, MOST_ROWS = 500, 25
_POINTS = 72


def front(study: Study, results: Results, scores: Scores) -> dict[str, Any]:
    designs = listings.spread(results.pareto, MOST_CHOICES)
    figure, panels = front_figure(results, scores)
    svg, size = as_svg(figure), figure.get_size_inches() * 72
    marks = []
    for panel, first, second in panels:
        values = [(design.metrics[first], design.metrics[second]) for design in designs]
        places = (panel.transData + figure.transFigure.inverted()).transform(values) * size
        marks += [
            f'<circle class="mark" data-trial="{design.trial}" cx="{x:.2f}" cy="{size[1] - y:.2f}" '
            f'r="4.5"><title>Trial {design.trial}</title></circle>'
            for design, (x, y) in zip(designs, places, strict=True)
        ]
    shapes = [analysis_of(study, design).shape for design in designs]
    cuts = [_cut(shape) for shape in shapes]
    details = [_detail(shape, cut) for shape, cut in zip(shapes, cuts, strict=True)]
    return {
        "picture": Markup(svg.replace("</svg>", f"{''.join(marks)}</svg>")),
        "table": listings.front(study, listings.spread(designs, MOST_ROWS)),
        "box": _box(np.concatenate(details)),
        "radius": max(shape.outer_radius for shape in shapes),
        "choices": [
            _choice(study, results, *each)
            for each in zip(designs, shapes, cuts, details, strict=True)
        ],
    }


def _choice(
    study: Study,
    results: Results,
    design: Verified,
    shape: Section | Drilled,
    cut: Points,
    detail: Points,
) -> dict[str, Any]:
    sites = ("life_notch", "life_bore") if "life" in study.objectives else ()
    names = (name for name in dict.fromkeys((*study.objectives, *sites)) if name in design.metrics)
    metrics = ((name, METRICS[name].unit, design.metrics[name]) for name in names)
    values = [
        (name, f"{listings.number(value)} {unit}")
        for name, unit, value in (*metrics, *listings.variables(study, design).rows)
        if ".controls." not in name
    ]
    values += [(f"{row[0]} margin", row[3] or row[4]) for row in listings.margins(design).rows]
    return {
        "trial": design.trial,
        "radii": [shape.bore_radius, shape.outer_radius],
        "count": shape.count,
        "cut": _path(cut),
        "detail": _path(detail),
        "below": 0 if isinstance(shape, Drilled) else shape.outer_radius,
        "values": values,
        "command": listings.export_command(results.folder, design.trial),
    }


def _cut(shape: Section | Drilled) -> Points:
    """What the first notch or hole takes from the ring."""
    inside, outside = 0.9 * shape.bore_radius, shape.outer_radius * 1.002
    if isinstance(shape, Drilled):
        half = 1j * shape.hoop_radius
        return np.array([inside - half, outside - half, outside + half, inside + half])
    if not shape.notch:
        return np.array([outside + 0j])
    curves = shape.groove()
    bends = sum(not isinstance(curve, Line) for curve in curves)
    t = np.linspace(0, 1, max(_POINTS // bends, 6) | 1)  # odd, so that a tip is among them
    rows = [curve.trace(t[[0, -1]] if isinstance(curve, Line) else t)[0] for curve in curves]
    mouth = 0.5j * shape.notch.width
    return np.concatenate([[outside - mouth], *rows, [outside + mouth]])


def _detail(shape: Section | Drilled, cut: Points) -> Points:
    if isinstance(shape, Drilled):
        return Oval(0, shape.hoop_radius, shape.axial_radius).trace(np.linspace(0, 1, _POINTS))[0]
    return cut - shape.outer_radius


def _path(points: Points) -> str:
    """Turned so that the cut is at the top of a page, whose y runs down."""
    return "M" + " ".join(f"{z.imag:.5g},{-z.real:.5g}" for z in points) + "Z"


def _box(points: Points) -> list[float]:
    """A view of all the details, so that they share one scale."""
    x, y = points.imag, -points.real
    margin = 0.08 * max(np.ptp(x), np.ptp(y)) or 1.0
    box = x.min() - margin, y.min() - margin, np.ptp(x) + 2 * margin, np.ptp(y) + 2 * margin
    return [round(float(value), 4) for value in box]
