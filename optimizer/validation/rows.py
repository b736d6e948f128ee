"""One of our values beside a published one."""

from dataclasses import dataclass
from typing import Any

from optimizer import bundled
from optimizer.study.places import Findings
from optimizer.study.source import read_yaml

SOURCE = "Koh and Stephens 1992"
PUBLISHED = bundled.FOLDER / "published"


def read_published(name: str) -> dict[str, Any]:
    return read_yaml(PUBLISHED / f"{name}.yaml", Findings())[0]


@dataclass(frozen=True)
class Row:
    source: str
    case: str
    quantity: str
    ours: float
    published: float
    tolerance: float | None  #: percent; a row without one is not judged, and has a `note`
    note: str | None = None

    @property
    def difference(self) -> float:
        """In percent of the published value."""
        return 100 * (self.ours / self.published - 1)

    @property
    def verdict(self) -> str:
        if self.tolerance is None:
            return "noted"
        return "agrees" if abs(self.difference) <= self.tolerance else "FAILS"

    def as_dict(self) -> dict[str, Any]:
        return vars(self) | {"difference": self.difference, "verdict": self.verdict}
