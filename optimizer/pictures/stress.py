"""Elastic stress at the top of the cycle: as contours, and along the surface of the cut."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from geometry.curves import Reals
from geometry.section import Section
from optimizer.physics.analysis import Analysis
from optimizer.pictures.figures import BLUE, GREY, ORANGE, RED, new_figure
from optimizer.pictures.shape import draw_views

#: The four flat triangles of one with six nodes.
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
_RING: dict[str, Any] = {"marker": "o", "color": "black", "fillstyle": "none", "markersize": 15}
_SAMPLES = np.linspace(0, 1, 401)


class _Along(NamedTuple):
    label: str
    distances: Reals
    pressure: Reals
    residual: Reals
    relief: tuple[float, float] | None = None  #: where it starts and ends


def design_figure(analysis: Analysis) -> Figure:
    figure = new_figure(11, 8)
    top, bottom = figure.subfigures(2, 1, squeeze=False)[:, 0]
    draw_views(top, analysis.shape)
    left, right = bottom.subplots(1, 2)
    _draw_contours([left], {"Stress": analysis})
    _draw_along(right, analysis)
    return figure


def contour_figure(designs: Mapping[str, Analysis]) -> Figure:
    """Side by side, by their titles, on one scale of colour and one of length."""
    figure = new_figure(10, 3.9)
    _draw_contours(list(figure.subplots(1, len(designs), squeeze=False)[0]), designs)
    return figure


def along_figure(designs: Mapping[str, Analysis]) -> Figure:
    figure = new_figure(10, 3.3)
    panels = figure.subplots(1, len(designs), squeeze=False, sharey=True)[0]
    for panel, (title, analysis) in zip(panels, designs.items(), strict=True):
        _draw_along(panel, analysis)
        panel.set_title(title, fontsize=11)
    return figure


def _draw_contours(panels: list[Axes], designs: Mapping[str, Analysis]) -> None:
    fields = [_on_hole(a) if a.design.cross_bore else a.solid.principal() for a in designs.values()]
    fields = [field.clip(1e-9) for field in fields]
    most = max(1, *(field.max() for field in fields))
    look = {"levels": MaxNLocator(16).tick_values(0, most), "cmap": "turbo"}
    span = max(_span(analysis.section) for analysis in designs.values())
    for panel, stress, (title, analysis) in zip(panels, fields, designs.items(), strict=True):
        if analysis.design.cross_bore:
            drawn = _hole_contours(panel, analysis, stress, look)
        else:
            drawn = _section_contours(panel, analysis, stress, span, look)
        drawn.set_rasterized(True)
        peak = f": peak {analysis.peak_stress:,.0f} MPa" if analysis.design.feature else ""
        panel.set_title(title + peak, fontsize=11)
    panels[0].figure.colorbar(drawn, ax=panels, label="Largest tensile stress, MPa", shrink=0.9)


def _span(section: Section) -> float:
    """The width of a window that shows one relief well."""
    if not section.notch:
        return 2 * (section.outer_radius - section.bore_radius)
    relief = np.concatenate([curve.trace(_SAMPLES)[0] for curve in section.curves("relief")])
    return float(max(2 * section.notch.depth, 1.5 * np.ptp(relief.imag)))


def _section_contours(
    panel: Axes, analysis: Analysis, stress: Reals, span: float, look: Any
) -> Any:
    section, body = analysis.section, analysis.solid.elastic.cut.body
    x, y, _ = body.nodes.T
    half = body.cells[:, _QUARTERS].reshape(-1, 3)
    triangles = np.concatenate([half, half + len(x)])
    drawn = panel.tricontourf(
        np.append(y, -y), np.tile(x, 2), triangles, np.tile(stress, 2), **look
    )
    middle = complex(section.bore_radius + span / 8)
    if section.notch:
        surface = analysis.surface.points
        peak = surface[analysis.stress_along.argmax()]
        panel.plot(peak.imag, peak.real, **_RING)
        middle = complex(section.corner.point.real, surface.imag.max() - 0.2 * span)
    panel.set(xlim=(middle.imag - span / 2, middle.imag + span / 2), aspect=1)
    panel.set(ylim=(middle.real - 0.25 * span, middle.real + 0.52 * span))
    panel.set(xlabel="Across, mm", ylabel="From the axis, mm")
    return drawn


def _by_ray(analysis: Analysis, values: Reals) -> Reals:
    """From a hole's gauges: a row for each ray, from the bore outward."""
    rays = (analysis.solid.hole.radii > analysis.section.outer_radius * (1 - 1e-9)).sum()
    return values.reshape(rays, -1)


def _on_hole(analysis: Analysis) -> Reals:
    return _by_ray(analysis, analysis.solid.hole.principal(analysis.design.load.pressure))


def _hole_contours(panel: Axes, analysis: Analysis, stress: Reals, look: Any) -> Any:
    """The wall of the hole, unrolled."""
    hole = analysis.solid.hole
    _, y, z = (_by_ray(analysis, values)[:, -1] for values in hole.points.T)
    radii = _by_ray(analysis, hole.radii)
    angles = np.degrees(np.arctan2(y, z))[:, None] + 0 * radii
    both = np.vstack([angles, -angles[::-1]]), *(np.vstack([v, v[::-1]]) for v in (radii, stress))
    drawn = panel.contourf(*both, **look)
    peak = angles.flat[stress.argmax()], radii.flat[stress.argmax()]
    panel.plot(*peak, clip_on=False, **_RING)
    panel.set(xlabel="Round the hole from the tube's axis, degrees", ylabel="From the axis, mm")
    return drawn


def _along(analysis: Analysis) -> _Along:
    section, pressure = analysis.section, analysis.design.load.pressure
    if analysis.design.cross_bore:
        hole, total = analysis.solid.hole, _on_hole(analysis)
        ray = total.max(axis=1).argmax()
        alone = _by_ray(analysis, hole.principal(pressure, residual=False))[ray]
        depths = _by_ray(analysis, hole.radii)[ray] - section.bore_radius
        return _Along("Down the hole from the bore, mm", depths, alone, total[ray] - alone)
    if not section.notch:
        r = np.linspace(section.bore_radius, section.outer_radius, 200)
        residual = analysis.residual.stresses(section, r)[1] if analysis.residual else 0 * r
        hoop = analysis.tube.lame(pressure, r)[1]
        return _Along("Through the wall from the bore, mm", r - r[0], hoop, residual)
    surface, edges = analysis.surface, section.edges[:-1]
    outline = np.concatenate([curve.trace(_SAMPLES)[0] for _, curve in edges])
    run = np.append(0, np.abs(np.diff(outline)).cumsum())
    relief = run[np.repeat([part == "relief" for part, _ in edges], len(_SAMPLES))]
    distances = run[[np.abs(outline - point).argmin() for point in surface.points]]
    order = distances.argsort()
    stresses = pressure * surface.per_load[order], surface.residual[order]
    label = "Along the surface from the middle of the floor, mm"
    return _Along(label, distances[order], *stresses, (relief[0], relief[-1]))


def _draw_along(panel: Axes, analysis: Analysis) -> None:
    line = _along(analysis)
    if line.relief:
        panel.axvspan(*line.relief, color=GREY, alpha=0.12, linewidth=0, label="relief")
    panel.plot(line.distances, line.pressure + line.residual, color=RED, label="total")
    if analysis.residual:
        panel.plot(line.distances, line.pressure, "--", color=BLUE, label="pressure")
        panel.plot(line.distances, line.residual, "-.", color=ORANGE, label="autofrettage")
    panel.axhline(analysis.design.material.yield_strength, color=GREY, ls=":", label="yield")
    panel.set(xlabel=line.label, ylabel="Elastic stress, MPa", xlim=(0, line.distances[-1]))
    panel.grid(alpha=0.25)
    panel.legend(fontsize=8)
