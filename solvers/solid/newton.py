"""Newton's method in automatic steps, for a body that yields."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from geometry.curves import Reals
from solvers.problem import SolverError
from solvers.solid.body import Body
from solvers.solid.overlay import Overlay, State
from solvers.solid.stiffness import Stiffness

_TOLERANCE, _MAX_ITERATIONS, _LEAST_STEP = 1e-6, 14, 1 / 64
#: Past this strain the shape has changed, which a theory of small strains cannot follow.
_MOST_STRAIN = 0.25


class CollapseError(SolverError):
    """No equilibrium was found."""


@dataclass
class Yielding:
    """Holds only states that are in equilibrium."""

    body: Body
    steel: Overlay
    state: State
    #: For each step, the force left out of balance at each iteration, as a share of the load.
    history: list[list[float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._stiffness = Stiffness(self.body, self.steel.modulus)
        self._elastic = self.body.matrices(self.steel.elastic)
        # Its own, since the tangent's factors replace each other.
        self._elastic_solve = Stiffness(self.body, self.steel.modulus).factorize(self._elastic)
        self.moved = np.zeros(self.body.size)
        self.strain = np.zeros_like(self.steel.stress(self.state))
        self._carried = self.body.forces(self.steel.stress(self.state))

    def load(
        self,
        forces: Reals,
        strain: Reals | float,
        first: float,
        on_step: Callable[[float, float, Reals], None] = lambda *_: None,
        least: float = _LEAST_STEP,
    ) -> None:
        """Add nodal forces and a given strain, starting with the share `first` of them.

        After each step, `on_step` is told the share done, the step's, and what that moved.
        """
        done, step = 0.0, first
        while done < 1:
            step = min(step, 1 - done)
            moved = self._step(step * forces, step * strain)
            if moved is None:
                if (step := step / 4) < least:
                    raise CollapseError(f"It found no equilibrium past {100 * done:.0f} % of it.")
                continue
            done += step
            on_step(done, step, moved)
            step *= 1.5 if len(self.history[-1]) < 6 else 1

    def _step(self, forces: Reals, given: Reals | float) -> Reals | None:
        body, steel, target = self.body, self.steel, self._carried + forces

        def attempt(moved: Reals) -> tuple[Reals, State, Reals, Reals]:
            strain = given + body.strains(moved)
            state, tangent = steel.strained(self.state, strain)
            held = self._stiffness.springs @ (self.moved + moved)
            return target - body.forces(steel.stress(state)) - held, state, tangent, strain

        # The first guess is elastic, which is right for unloading and costs no factorization.
        push = forces - body.forces(np.broadcast_to(given, self.strain.shape) @ steel.elastic)
        moved, errors = self._elastic_solve(push), []
        scale = float(np.linalg.norm(push) + 1e-3 * np.linalg.norm(forces)) + 1e-9 * steel.modulus
        lack, state, tangent, strain = attempt(moved)
        for _ in range(_MAX_ITERATIONS):
            errors.append(float(np.linalg.norm(lack)) / scale)
            if not np.abs(self.strain + strain).max() < _MOST_STRAIN:
                return None
            if errors[-1] < _TOLERANCE:
                self.state, self._carried = state, target
                self.moved, self.strain = self.moved + moved, self.strain + strain
                self.history.append(errors)
                return moved
            soft = np.flatnonzero((tangent != steel.elastic).any(axis=(1, 2, 3)))
            matrices = self._elastic.copy()
            if len(soft):
                matrices[soft] = body.matrices(tangent[soft], soft)
            try:
                change = self._stiffness.factorize(matrices)(lack)
            except ArithmeticError:
                return None
            for share in (1, 0.4, 0.1):  # a step that overshoots is cut back
                lack, state, tangent, strain = attempt(moved + share * change)
                if np.linalg.norm(lack) < errors[-1] * scale:
                    break
            moved = moved + share * change
        return None
