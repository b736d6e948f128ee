"""The keys of a study file, and the values that each may take."""

import math
from dataclasses import fields
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from geometry import section
from geometry.cross_bore import Drilled
from geometry.reliefs import RELIEFS
from optimizer.errors import suggest
from optimizer.study.cracks import Cracks
from optimizer.study.duty import Load
from optimizer.study.steel import Fatigue, Material
from optimizer.study.values import (
    Keys,
    Length,
    Number,
    Size,
    Strength,
    Unit,
    Whole,
    Word,
    lower,
    refusal,
)
from solvers.autofrettage import Ends

#: Version of the study file. A file without `format` is version 1.
FORMAT = 1


class Vessel(Keys):
    bore_radius: Length
    outer_radius: Length
    ends: Annotated[Ends, Word] = "plane-strain"


class Autofrettage(Keys):
    overstrain: Annotated[Number, Field(ge=0, le=100), Unit("%")]
    model: Annotated[Literal["ideal", "bauschinger"], Word] = "ideal"
    criterion: Annotated[Literal["tresca", "mises"], Word] = "tresca"
    field: Annotated[Literal["machined", "conduction"], Word] = "machined"


@cache
def relief_fields(shape: object) -> tuple[str, ...]:
    """The dimensions that a shape takes; none if there is no such shape."""
    kind: Any = RELIEFS.get(lower(shape))
    return tuple(field.name for field in fields(kind)) if kind else ()


Control = Annotated[Number, Field(ge=0, le=1)]


class Relief(Keys):
    """Holds the dimensions of every shape, since a study may choose among shapes."""

    shape: Annotated[str, Word]
    radius: Length | None = None
    depth: Length | None = None
    depths: Annotated[tuple[Length, ...], Field(min_length=1, max_length=20)] | None = None
    width: Length | None = None
    min_radius: Length | None = None
    floor_rise: Size = 0.0
    controls: Annotated[tuple[Control, ...], Field(min_length=6, max_length=20)] | None = None

    @field_validator("shape")
    @classmethod
    def _is_known(cls, shape: str) -> str:
        if shape not in RELIEFS:
            raise refusal(f"is {shape}, which is not a known shape.", suggest(shape, RELIEFS))
        return shape

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for name in (needed := relief_fields(self.shape)):
            if getattr(self, name) is None:
                fix = f"Add it: the {self.shape} shape takes {' and '.join(needed)}."
                raise refusal("is missing.", fix, name)
        return self


class Notch(Keys):
    count: Annotated[Whole, Field(ge=1, le=24)] = 1
    depth: Length
    width: Length
    length: Length | None = None
    floor: Annotated[Literal["flat", "arc"], Word] = "flat"
    relief: Relief


class CrossBore(Keys):
    diameter: Length
    count: Annotated[Whole, Field(ge=1, le=24)] = 1
    aspect: Annotated[Number, Field(ge=0.25, le=4)] = 1.0
    blend: Size = 0.0
    length: Length | None = None  #: of the piece of tube that is exported


class Key(Keys):
    yield_strength: Strength
    safety_factor: Annotated[Number, Field(ge=1, le=100)]
    load_sharing: Annotated[Number, Field(gt=0, le=1)] | None = None


class Design(Keys):
    """One vessel, in plain numbers."""

    vessel: Vessel
    material: Material
    load: Load
    autofrettage: Autofrettage = Autofrettage(overstrain=0)
    notch: Notch | None = None
    cross_bore: CrossBore | None = None
    key: Key | None = None
    fatigue: Fatigue = Fatigue()
    cracks: Cracks = Cracks()

    @model_validator(mode="before")
    @classmethod
    def _initiate_as_published(cls, given: Any) -> Any:
        """Busuttil and Kapp's method brings its own defaults for the life to a crack."""
        try:
            if lower(given["cracks"]["method"]) != "busuttil-kapp":
                return given
            stress = "estimated" if "radius" in given["notch"]["relief"] else "solved"
            theirs = {"rule": "linear", "damage": "lower-bound", "stress": stress}
            return given | {"fatigue": theirs | given.get("fatigue", {})}
        except (KeyError, TypeError):  # a section that is absent, or is refused later
            return given

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.notch and self.cross_bore:
            fix = "Study each on its own, and keep them apart along the tube."
            raise refusal("cannot stand beside a notch.", fix, "cross_bore")
        if self.cross_bore and self.fatigue.stress == "estimated":
            raise refusal(
                "is estimated, which is only for a notch.", "Remove it.", "fatigue.stress"
            )
        if self.fatigue.rule == "finite-element" and (other := self._beyond_elements):
            what = (
                f"is finite-element, which follows one cycle of pressure, and cannot take {other}."
            )
            raise refusal(what, "Remove that, or use neuber.", "fatigue.rule")
        if self.cracks.outer and self.notch:
            fix = "On a notched vessel, use cracks.notch."
            raise refusal("is for a vessel with no notch.", fix, "cracks.outer")
        if self.cracks.notch and not self.notch:
            fix = "Add the notch, or use cracks.outer."
            raise refusal("is given, but the vessel has no notch.", fix, "cracks.notch")
        if self.autofrettage.model == "bauschinger" and not self.material.plasticity:
            what = "is bauschinger, but the material does not say how it yields in reverse."
            fix = "Give it cyclic_strength_coefficient and cyclic_hardening_exponent, or "
            raise refusal(what, f"{fix}bauschinger_factor.", "autofrettage.model")
        return self

    @property
    def _beyond_elements(self) -> str | None:
        if len(self.load.duty.counts) > 1:
            return "blocks or a history"
        if self.fatigue.method.surface_stress:
            return "a surface stress"
        return "an estimated stress" if self.fatigue.stress == "estimated" else None

    @property
    def feature(self) -> Notch | CrossBore | None:
        return self.notch or self.cross_bore

    def drilled(self) -> Drilled | None:
        if not (hole := self.cross_bore):
            return None
        radii = self.vessel.bore_radius, self.vessel.outer_radius
        tube = Drilled(*radii, hole.diameter, hole.count, hole.aspect, hole.blend)
        tube.check_length(hole.length or math.inf)
        return tube

    def section(self) -> section.Section:
        """The exact shape. Raises `ShapeError` if there can be none."""
        notch = None
        if given := self.notch:
            sizes = {key: getattr(given.relief, key) for key in relief_fields(given.relief.shape)}
            relief = RELIEFS[given.relief.shape](**sizes)
            notch = section.Notch(given.depth, given.width, relief, given.count, given.floor)
        shape = section.Section(self.vessel.bore_radius, self.vessel.outer_radius, notch)
        self.drilled()
        self.cracks.check_fits(shape, self.autofrettage.overstrain)
        return shape

    @property
    def is_stressed(self) -> bool:
        """Whether there is a nominal stress, without which Kt has no meaning."""
        return bool(self.load.pressure or self.autofrettage.overstrain)

    def value(self, path: str) -> Any:
        """By dotted path, or None if there is none."""
        value: Any = self
        for name in path.split("."):
            if isinstance(value, tuple):
                value = dict(enumerate(value)).get(int(name) if name.isdecimal() else -1)
            else:
                value = getattr(value, name, None)
        return value

    def has(self, path: str) -> bool:
        return self.value(path) is not None


class Limits(Keys):
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.min is None and self.max is None:
            raise refusal("has no limit.", "Give min, max or both.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise refusal(f"has min {self.min:g} above max {self.max:g}.", "Swap them.")
        return self


class Range(Limits):
    min: Number
    max: Number
    step: Annotated[Number, Field(ge=1e-9)] | None = None


class Choices(Keys):
    choices: Annotated[list[Any], Field(min_length=1, max_length=100)]


class Search(Keys):
    trials: Annotated[Whole, Field(ge=1, le=1_000_000)] = 50
    seed: Annotated[Whole, Field(ge=0, lt=2**32)] = 0
    sampler: Annotated[Literal["surrogate", "quasi", "tpe", "nsga2", "grid"], Word] = "surrogate"
    timeout: Annotated[Number, Field(gt=0, le=1e6), Unit("s")] = 600.0  #: for one design

    @property
    def method(self) -> str:
        return f"the {self.sampler} sampler and seed {self.seed}"


class Tolerance(Keys):
    minus: Annotated[Number, Field(ge=0)] = 0.0
    plus: Annotated[Number, Field(ge=0)] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _both_ways(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return given
        if isinstance(given, int | float) and not isinstance(given, bool) and given >= 0:
            return {"minus": given, "plus": given}
        fix = "Give how far it may be off, in its own unit: 0.1, or {minus: 0, plus: 0.2}."
        raise refusal(f"is {given}.", fix)


_OF_ONE_VALUE = {*Tolerance.model_fields, *Range.model_fields, *Choices.model_fields}


class Plan(Keys):
    """The keys of a study that say what to do with its designs."""

    format: Annotated[Whole, Field(ge=1)] = FORMAT
    name: Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)] = "study"
    constraints: dict[Annotated[str, Word], Limits] = Field(default_factory=dict)
    objectives: tuple[Annotated[str, Word], ...] = ()
    search: Search = Search()
    baseline: dict[str, Any] | None = None
    tolerances: Annotated[dict[str, Tolerance], Field(max_length=40)] = Field(default_factory=dict)

    @field_validator("baseline", "tolerances", mode="before")
    @classmethod
    def _by_dotted_path(cls, given: Any) -> Any:
        """Sections may be nested as in the study, and change only the keys that they name."""
        if not isinstance(given, dict):
            return given
        found: dict[str, Any] = {}
        for key, node in given.items():
            inside = {key: node}
            if isinstance(node, dict) and node and _OF_ONE_VALUE.isdisjoint(node):
                inside = cls._by_dotted_path({f"{key}.{name}": v for name, v in node.items()})
            for path in sorted(inside.keys() & found.keys()):
                raise refusal("is given twice.", "Give it once.", path)
            found |= inside
        return found

    @field_validator("objectives", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given


class StudyFile(Design, Plan):
    """All the keys together, for suggesting the right one."""
