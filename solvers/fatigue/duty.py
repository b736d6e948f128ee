"""A duty: the load cycles that repeat, and how to count them in a logged history."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.curves import Reals

#: A history with more kinds of cycle than this has near ones merged.
MAX_KINDS = 100


@dataclass(frozen=True, eq=False)
class Duty:
    """In one pass, `counts[i]` cycles run from the load `low[i]` to `high[i]`."""

    low: Reals
    high: Reals
    counts: Reals

    @classmethod
    def steady(cls, low: float, high: float) -> "Duty":
        return cls(*np.array([[low], [high], [1.0]]))

    def merged(self, kinds: int) -> "Duty":
        """At most so many kinds of cycle, each standing for those of like range and peak.

        Damage goes about as the cube of the range, so the averages are weighted by that.
        """
        if len(self.counts) <= kinds:
            return self
        ranges = self.high - self.low
        size = np.log(np.maximum(ranges / ranges.max(), 1e-3))
        level = (self.high - self.high.max()) / ranges.max()
        # Bins are narrowest for the largest cycles, which do the damage.
        width = 0.005
        while True:
            row = np.floor(np.log1p(-size) / width)
            column = np.floor(-level / (3 * width * (1 - size) ** 2))
            bins, kind = np.unique(row * 1e9 + column, return_inverse=True)
            if len(bins) <= kinds:
                break
            width *= 1.3
        weights = self.counts * ranges**3
        counts, total = np.bincount(kind, self.counts), np.bincount(kind, weights)
        high = np.bincount(kind, weights * self.high) / total
        return Duty(high - np.cbrt(total / counts), high, counts.astype(np.float64))

    @cached_property
    def sketch(self) -> "Duty":
        """A coarse form, good enough to find the worst place on a surface."""
        return self.merged(3)


def count_cycles(history: Reals, gate: float = 0.0) -> Duty:
    """Rainflow cycles (ASTM E1049) of a history that repeats, with ranges above the `gate`.

    Starting and ending at the highest peak closes every cycle.
    """
    import rainflow

    start = int(history.argmax())
    loads = np.concatenate([history[start:], history[: start + 1]])
    loads = loads[np.diff(loads, prepend=np.inf) != 0]
    if len(loads) < 3:
        return Duty(*np.zeros((3, 0)))
    rising = np.diff(loads) > 0
    peaks = loads[np.concatenate([[True], rising[1:] != rising[:-1], [True]])]
    found = rainflow.extract_cycles(peaks.tolist())
    rows = np.fromiter((cycle[2:] for cycle in found), dtype=(np.float64, 3))
    ends = np.sort(peaks[rows[:, 1:].astype(np.intp)], axis=1)
    kept = ends[:, 1] - ends[:, 0] > gate
    pairs, kind = np.unique(ends[kept] @ (1, 1j), return_inverse=True)
    return Duty(pairs.real, pairs.imag, np.bincount(kind, rows[kept, 0]).astype(np.float64))
