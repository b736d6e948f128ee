"""The `cracks` section: the flaws assumed at the start, and how they grow."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from geometry.cracks import radial_reach
from geometry.errors import ShapeError
from geometry.section import Section
from optimizer.study.values import Keys, Length, Whole, Word, refusal
from solvers.fracture import busuttil_kapp, surface_crack
from solvers.fracture.laws import LAWS, Closure

Count = Annotated[Whole, Field(ge=1, le=50)]

#: In mm. On a very thin wall they are cut down to a quarter of the crack's reach.
DEFAULT_DEPTHS = {"bore": 0.5, "notch": 0.25}


class BoreFlaw(Keys):
    depth: Length | None = None
    count: Count = 2
    shape: Annotated[Literal["straight", "semi-elliptic"], Word] = "straight"
    length: Length | None = None
    face_pressure: Annotated[bool, Field(strict=True)] = True

    @model_validator(mode="after")
    def _is_in_range(self) -> Self:
        if self.shape == "semi-elliptic" and self.count > 2:
            what = f"is {self.count}, but a semi-elliptic crack is solved with no near neighbour."
            raise refusal(what, "Use 1 or 2, or shape: straight.", "count")
        return self

    def check_length(self, depth: float) -> None:
        flattest, roundest = surface_crack.ASPECTS
        if self.length and not flattest - 1e-9 <= depth / self.length <= roundest + 1e-9:
            raise ShapeError(
                "cracks.bore.length",
                f"is {self.length:g} mm, outside the range of Newman and Raju's solution.",
                f"Give {depth / roundest:g} to {depth / flattest:g} mm, which is 2 to 10 depths. "
                "For a longer crack, use shape: straight.",
            )


class NotchFlaw(Keys):
    depth: Length | None = None


class OuterFlaw(Keys):
    depth: Length
    count: Count = 1
    shape: Annotated[Literal["straight"], Word] = "straight"


class Cracks(Keys):
    bore: BoreFlaw = BoreFlaw()
    notch: NotchFlaw | None = None
    outer: OuterFlaw | None = None
    method: Annotated[Literal["solved", "busuttil-kapp"], Word] = "solved"
    given_law: Annotated[Literal["paris", "forman"] | None, Word, Field(alias="law")] = None
    given_closure: Annotated[Closure | None, Word, Field(alias="closure")] = None

    @property
    def law(self) -> str:
        return self.given_law or ("forman" if self.method == "busuttil-kapp" else "paris")

    @property
    def closure(self) -> Closure:
        return self.given_closure or LAWS[self.law].closure

    def depth(self, site: str, section: Section) -> float:
        given = getattr(getattr(self, site), "depth", None)
        return float(given or min(DEFAULT_DEPTHS[site], radial_reach(section) / 4))

    def check_fits(self, section: Section, overstrain: float) -> None:
        """Raises `ShapeError` for a flaw, or a vessel, outside the range of its solution."""
        wall = section.floor_radius - section.bore_radius
        for site in ("bore", "notch", "outer"):
            flaw, reach = getattr(self, site), radial_reach(section)
            if site == "bore" and self.bore.shape == "semi-elliptic":
                reach = surface_crack.DEEPEST * wall
                self.bore.check_length(self.depth(site, section))
            if flaw and flaw.depth and flaw.depth > reach * (1 + 1e-9):
                what = f"is {flaw.depth:g} mm, but K is solved only to {reach:.4g} mm of this "
                raise ShapeError(f"cracks.{site}.depth", f"{what}{wall:g} mm wall.", "Check it.")
        if self.method == "busuttil-kapp" and (need := _busuttil_kapp_need(section, overstrain)):
            raise ShapeError(
                "cracks.method", f"is busuttil-kapp, which needs {need}.", "Use solved."
            )


def _busuttil_kapp_need(section: Section, overstrain: float) -> str | None:
    a, b, (least, most) = section.bore_radius, section.outer_radius, busuttil_kapp.WALL_RATIOS
    if not least <= b / a <= most:
        return f"a wall ratio near 2 ({least:g} to {most:g}), and this one is {b / a:.3g}"
    if 0 < overstrain < 50:
        return f"an overstrain of 0, or of 50 to 100 %, and this one is {overstrain:.3g} %"
    if not section.notch:
        return "a notch"
    if section.notch.depth >= busuttil_kapp.DEEPEST * (b - a):
        return "a notch less than half the wall deep"
    return None
