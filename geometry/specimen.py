"""The C-shaped test specimen of Koh and Stephens 1992, chapter VI."""

from dataclasses import dataclass, replace

from geometry.section import Section


@dataclass(frozen=True)
class Specimen:
    """A ring sliced from the vessel with one notch, and cut open opposite it.

    Its ends are squeezed together along a line `load_line` mm from the axis, away from the notch.
    """

    vessel: Section
    thickness: float
    load_line: float

    @property
    def section(self) -> Section:
        assert self.vessel.notch
        return replace(self.vessel, notch=replace(self.vessel.notch, count=1))
