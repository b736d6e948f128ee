"""Read a study file, and find everything wrong with it before any solving."""

import os
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from optimizer.errors import ImpossibleDesignError, StudyError, suggest
from optimizer.metrics import METRICS, check_applies
from optimizer.study import attachments
from optimizer.study.messages import checked
from optimizer.study.schema import Design, Plan, Relief, relief_fields
from optimizer.study.source import Places, join, read_yaml
from optimizer.study.study import Constraint, Study, unused_dimension
from optimizer.study.tolerance_checks import check_tolerances
from optimizer.study.values import lower
from optimizer.study.variables import Choice, Range, flatten, is_variable, nest, read_variable

MAX_VARIABLES = 40
CONTROLS = 12  # of a free form, by default
_PROBES = 2000
_FILL = "Give it a value, or remove it."


def load_study(path: str | os.PathLike[str]) -> Study:
    """The study in a YAML file. Raises `StudyError`, with every problem found, if it is bad."""
    file = Path(path)
    document, places = read_yaml(file)
    attachments.check_format(document, "format", places)
    for read in (attachments.read_material, attachments.read_history, attachments.read_profile):
        read(document, places, file.parent)
    if blanks := [places.problem(path, "is empty.", _FILL) for path in _blanks(document)]:
        raise StudyError(*blanks)
    problems: list[str] = []
    document = {"name": file.stem[:200]} | {k: v for k, v in document.items() if v is not None}

    plan = Plan()
    with _collecting(problems):
        given = {key: value for key, value in document.items() if key in Plan.model_fields}
        plan = checked(Plan, given, places)
    template = _template(document, places, problems)
    constraints = [
        Constraint(metric, side, limit)
        for metric, limits in plan.constraints.items()
        for side in ("min", "max")
        if (limit := getattr(limits, side)) is not None
    ]
    baseline = plan.baseline and _baseline_values(plan.baseline)
    named = {*plan.objectives, *plan.constraints} & METRICS.keys()
    study = Study(
        plan.name,
        plan.objectives,
        tuple(constraints),
        plan.search,
        baseline or None,
        template,
        document,
        places,
        file.absolute(),
        "cracks" in document or any(METRICS[name].crack for name in named),
        plan.tolerances,
    )
    _check_values(study, problems)
    problems += _metric_problems(study)
    steps: tuple[Callable[[Study], None], ...] = (
        _check_needs,
        _check_shape,
        _check_baseline,
        _check_tolerances,
    )
    for step in steps:
        if problems:
            break
        with _collecting(problems):
            step(study)
    if problems:
        raise StudyError(*sorted(problems, key=_line))
    return study


@contextmanager
def _collecting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except StudyError as error:
        problems.extend(error.problems)


def _line(problem: str) -> int:
    line = problem.partition(": ")[0].rpartition(":")[2]
    return int(line) if line.isdecimal() else 0


def _blanks(node: Any, path: str = "") -> Iterator[str]:
    """Keys with no value. Taking one as left out would drop a load or a limit without a word."""
    if node is None and path not in ("constraints", "baseline", "search", "tolerances"):
        yield path
    elif isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            # A number split by a comma, or a colon with no space, gets a better message later.
            if isinstance(key, int) or not (key[:1].isdigit() or ":" in key):
                yield from _blanks(child, join(path, key))


def _template(document: dict[str, Any], places: Places, problems: list[str]) -> dict[str, Any]:
    """The design's values and variables, by dotted path. A bad variable is held as None."""
    template: dict[str, Any] = {}
    for section, content in document.items():
        if section in Plan.model_fields:
            continue
        # An unknown section stays whole, and is refused by its name.
        for path, node in flatten(content if section in Design.model_fields else 0, section):
            template[path] = None if is_variable(node) else node
            if is_variable(node):
                with _collecting(problems):
                    template[path] = read_variable(path, node, places)
    return _with_controls(template, places, problems)


def _with_controls(template: dict[str, Any], places: Places, problems: list[str]) -> dict[str, Any]:
    """Unless a free form's controls are listed, each is a variable."""
    shape, path = template.get("notch.relief.shape"), "notch.relief.controls"
    shapes = shape.extremes if isinstance(shape, Choice) else [shape]
    if "freeform" not in map(lower, shapes) or f"{path}.0" in template:
        return template
    count = template.pop(path, CONTROLS)
    if type(count) is not int or not 6 <= count <= 20:
        fix = "Give their number, from 6 to 20, or a list of values from 0 to 1."
        problems.append(places.problem(path, f"is {count}.", fix))
        count = CONTROLS
    return template | {f"{path}.{i}": Range(0.0, 1.0) for i in range(count)}


def _baseline_values(given: dict[str, Any]) -> dict[str, Any]:
    """Sections may be nested as in the study, and change only the keys that they name."""
    values = {}
    for path, value in given.items():
        if isinstance(value, dict) and value and not is_variable(value):
            values.update(_baseline_values({join(path, key): v for key, v in value.items()}))
        else:
            values[path] = value
    return values


def _first_values(study: Study) -> dict[str, Any]:
    return {path: variable.extremes[0] for path, variable in study.variables.items()}


def _check_values(study: Study, problems: list[str]) -> None:
    """Check each fixed value, each end of each range, and each choice."""
    variables, first = study.variables, study.template | _first_values(study)
    if len(variables) > MAX_VARIABLES:
        what = f"has {len(variables)} variables, and the limit is {MAX_VARIABLES}."
        raise StudyError(study.places.problem("", what, "Fix some of them."))
    found: list[str] = []
    others = [{path: end} for path, v in variables.items() for end in v.extremes[1:]]
    for change in [{}, *others]:
        with _collecting(found):
            checked(Design, nest(first | change), study.places)
    refused = [path for path, node in flatten(study.document) if is_variable(node)]
    refused = [path for path in refused if path not in variables]
    problems += [p for p in found if not any(f": {path} is " in p for path in refused)]

    shape = study.template.get("notch.relief.shape")
    shapes = list(shape.extremes) if isinstance(shape, Choice) else [shape]
    if all(isinstance(name, str) and relief_fields(name) for name in shapes):
        used = {"shape", *(name for shape in shapes for name in relief_fields(shape))}
        for name in Relief.model_fields.keys() - used:
            if (path := f"notch.relief.{name}") in study.places.known:
                problems.append(unused_dimension(path, shapes, study.places))


def _named_metrics(study: Study) -> list[tuple[str, str]]:
    """Each metric that the study names, after the path at which it does."""
    return [
        *((f"objectives.{i}", name) for i, name in enumerate(study.objectives)),
        *((f"constraints.{limit.metric}", limit.metric) for limit in study.constraints),
    ]


def _metric_problems(study: Study) -> list[str]:
    problems = [
        study.places.problem(path, f"names {name}, which is not a metric.", suggest(name, METRICS))
        for path, name in _named_metrics(study)
        if name not in METRICS
    ]
    if len(set(study.objectives)) < len(study.objectives):
        problems.append(study.places.problem("objectives", "repeats a metric.", "Name each once."))
    return problems


def _each_choice(study: Study) -> Iterator[Design]:
    choices = {path: v.extremes[1:] for path, v in study.variables.items() if isinstance(v, Choice)}
    for change in [{}, *({path: word} for path, words in choices.items() for word in words)]:
        yield study.design(_first_values(study) | change)[1]


def _check_needs(study: Study) -> None:
    """With each choice in turn, since a material or a damage model has needs of its own."""
    for design in _each_choice(study):
        _check_design_needs(study, design)


def _check_design_needs(study: Study, design: Design) -> None:
    for path, name in _named_metrics(study):
        check_applies(name, design, study.places.of(path))
    if "fatigue" in study.document:
        check_applies("life_initiation", design, study.places.of("fatigue"))
    if design.key:
        check_applies("torque_capacity", design, study.places.of("key"))


def _check_shape(study: Study) -> None:
    """Refuse a study in which no design can exist. One in which only some can is fine."""
    variables, rng, errors = study.variables, random.Random(0), []
    for probe in range(_PROBES if variables else 1):
        # The middle of the ranges first, then their corners and their inside by turns.
        shares = [rng.choice((0.0, 1.0)) if probe % 2 else rng.random() for _ in variables]
        values = {
            path: variable.at(share if probe else 0.5)
            for (path, variable), share in zip(variables.items(), shares, strict=True)
        }
        try:
            study.section(study.design(values)[1])
        except ImpossibleDesignError as error:
            errors.append(error)
        else:
            return
    also = f"\nNone of {_PROBES} designs tried across the ranges can exist." if variables else ""
    raise StudyError(f"{errors[0]}{also}")


def _check_baseline(study: Study) -> None:
    if study.baseline:
        own = {
            path.removeprefix("baseline."): place
            for path, place in study.places.known.items()
            if path.startswith("baseline.")
        }
        places = Places(study.places.known | own)
        design = study.design(study.baseline_beside(_first_values(study)), places)[1]
        if not study.unset_in_baseline:
            study.section(design, places)
        for _, name in _named_metrics(study):
            check_applies(name, design, study.places.of("baseline"))


def _check_tolerances(study: Study) -> None:
    check_tolerances(study, list(_each_choice(study)), _named_metrics(study))
