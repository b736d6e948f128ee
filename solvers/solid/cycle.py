"""The whole history of a vessel that yields: autofrettage, the cut, and pressure on and off."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from geometry.curves import Reals
from solvers import progress
from solvers.autofrettage import Ends
from solvers.problem import SolverError
from solvers.solid.body import Body
from solvers.solid.cut import Cut, Plain, radii, turned
from solvers.solid.newton import CollapseError, Yielding
from solvers.solid.overlay import Overlay, State
from solvers.solid.tensors import ACROSS, IN_PLANE, from_cylinder
from solvers.tube import Tube

#: Gives the plain tube's state at points, in x, y, z or in the axes given.
Start = Callable[[Reals, Reals | None], State]
_RINGS = 160


def autofrettaged(
    tube: Tube, steel: Overlay, ends: Ends, shear: float
) -> tuple[Start, Plain, float]:
    """Swell the plain tube until hoop less radial stress outside would be `shear` if it were
    elastic there, and release it. Returns its state, its stress, and the pressure that it took.
    """
    a, b = tube.bore_radius, tube.outer_radius
    body, push = _rings(tube, ends)
    model = Yielding(body, steel, steel.stressed(np.zeros((_RINGS, 1, 6))))
    r, pressure, rim = radii(body.points)[:, 0], 0.0, 0.0
    wanted = shear * b**2 * (1 + steel.poisson_ratio) / steel.modulus
    # Each step is the pressure that the last one's stiffness says is needed, and so falls short.
    step = shear * (b**2 - a**2) / (2 * a**2) / 12
    gain = wanted / 12
    while rim < wanted * (1 - 1e-4):
        step *= min(wanted / 12, wanted - rim) / gain
        while True:
            try:
                model.load(step * push, 0.0, 1.0, least=1.0)
                break
            except CollapseError:
                if (step := step / 2) < 1e-7 * pressure:
                    raise
        before, rim = rim, float(model.strain[-1, 0, 1] - model.strain[-1, 0, 0]) * r[-1] ** 2
        pressure, gain = pressure + step, rim - before
    model.load(-pressure * push, 0.0, 0.25)
    layers, mean = model.state.layers[:, 0, :, :3], model.state.mean[:, 0]

    def at(values: Reals, where: Reals) -> Reals:
        from scipy.interpolate import make_interp_spline

        return np.asarray(make_interp_spline(r, values, k=1)(where))

    def start(points: Reals, axes: Reals | None) -> State:
        return State(
            at(layers, radii(points)) @ from_cylinder(points, axes), at(mean, radii(points))
        )

    return start, lambda where: at(steel.stress(model.state)[:, 0, :3], where), pressure


def _rings(tube: Tube, ends: Ends) -> tuple[Body, Reals]:
    """The wall as linear elements, with the axial strain as the last unknown; and 1 MPa on it."""
    edges, each = np.geomspace(tube.bore_radius, tube.outer_radius, _RINGS + 1), np.arange(_RINGS)
    r, width, size = (edges[1:] + edges[:-1]) / 2, np.diff(edges), _RINGS + 2
    strain = np.zeros((_RINGS, 1, 6, 3))
    strain[:, 0, 0, :2] = np.outer(1 / width, (-1, 1))
    strain[:, 0, 1, :2] = 0.5 / r[:, None]
    strain[:, 0, 2, 2] = 1 / edges[0]
    push = np.zeros(size)
    push[[0, -1]] = edges[0], edges[0] / 2 * (ends == "closed")
    cells = np.column_stack([each, each + 1])
    body = Body(
        np.outer(edges, (1, 0, 0)),
        cells,
        np.full((1, 2), 0.5),
        strain,
        (r * width)[:, None],
        np.column_stack([cells, np.full(_RINGS, size - 1)]),
        sparse.csr_array(np.eye(size)[-1:] * (ends == "plane-strain")),
    )
    return body, push


class Moment(NamedTuple):
    """At the gauges, in their own axes. Strain counts from the plain tube's elastic strain."""

    stress: Reals
    strain: Reals


@dataclass(frozen=True)
class Cycle:
    top: Moment
    bottom: Moment
    #: In the body at the top of the cycle: stress, and plastic strain since autofrettage.
    stress: Reals
    plastic: Reals
    history: list[list[float]]


def cycle(
    cut: Cut, steel: Overlay, start: Start, residual: Plain, unit: Plain, high: float, low: float
) -> Cycle:
    """`residual` is the stress of the `start`, and `unit` that of 1 MPa in the plain tube."""
    body, gauges, compliance = cut.body, cut.gauges, np.linalg.inv(steel.elastic)
    model = Yielding(body, steel, start(body.points, None))
    before = steel.stress(model.state) @ compliance
    state = start(gauges.points, gauges.axes)
    first = steel.stress(state)
    strain, traction = first @ compliance, first[:, ACROSS]
    lame = turned(unit, body.points)
    push, swell = body.forces(lame) + cut.load(unit, 1.0), turned(unit, gauges.points, gauges.axes)

    def stage(
        index: int, name: str, forces: Reals, rise: float, relief: Reals, step: float
    ) -> Moment:
        def follow(done: float, share: float, moved: Reals) -> None:
            nonlocal state, strain, traction
            traction = traction + share * (relief - rise * cut.wet * np.eye(3)[0])
            given = share * rise * swell @ compliance
            given[:, IN_PLANE] += cut.gauge_strain(moved)
            state, given = _gauged(steel, state, given, traction)
            strain = strain + given
            progress.report("Yielding", round(100 * (index + done) / 3), 100)

        try:
            model.load(forces, rise * lame @ compliance, step, follow)
        except CollapseError as error:
            raise CollapseError(f"The vessel collapses in {name}. {error}") from None
        return Moment(steel.stress(state), strain)

    progress.report("Yielding", 0, 100)
    stage(0, "making the cut", cut.load(residual, 0.0), 0.0, -traction, 1.0)
    top = stage(1, f"raising the pressure to {high:g} MPa", high * push, high, 0 * traction, 0.5)
    stress = steel.stress(model.state)
    plastic = before + model.strain - stress @ compliance
    bottom = stage(2, "releasing the pressure", (low - high) * push, low - high, 0 * traction, 1.0)
    return Cycle(top, bottom, stress, plastic, model.history)


def _gauged(steel: Overlay, state: State, strain: Reals, traction: Reals) -> tuple[State, Reals]:
    """The strain across the surface is whatever gives its known traction."""
    index, elastic = np.ix_(ACROSS, ACROSS), steel.elastic
    lack = traction - (steel.stress(state) + strain @ elastic)[:, ACROSS]
    strain[:, ACROSS] += lack @ np.linalg.inv(elastic[index])
    for iteration in range(400):
        found, tangent = steel.strained(state, strain)
        lack = traction - steel.stress(found)[:, ACROSS]
        if np.abs(lack).max() < 1e-9 * steel.modulus:
            return found, strain
        stiffness = tangent[:, index[0], index[1]] + elastic[index] * (
            1e-4 if iteration < 15 else 0.3
        )
        strain[:, ACROSS] += np.linalg.solve(stiffness, lack[..., None])[..., 0]
    raise SolverError("The stress on the yielding surface did not converge.")
