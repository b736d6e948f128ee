"""Our values beside the published ones."""

from optimizer.validation import chapters, cracks, cylinders, holes, rings, specimens, stress
from optimizer.validation.rows import Row
from optimizer.validation.specimens import draw

__all__ = ["compare", "draw"]


def compare() -> list[Row]:
    return [
        *stress.rows(),
        *specimens.rows(),
        *chapters.rows(),
        *rings.rows(),
        *cracks.rows(),
        *cylinders.rows(),
        *holes.rows(),
    ]
