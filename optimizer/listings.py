"""Results as tables and sentences, for the terminal, the report and the dashboard alike."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from optimizer.cautions.cracks import describe
from optimizer.evaluation import Evaluation
from optimizer.metrics import METRICS
from optimizer.study.fields import unit_of
from optimizer.study.study import Study
from optimizer.verification import Check, Verified
from solvers.fatigue.damage import UNLIMITED

if TYPE_CHECKING:  # it brings in Optuna, which one evaluation does not need
    from optimizer.results.summary import Results

Item = TypeVar("Item")


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    words: int = 1  #: how many of the first columns are text. The rest are numbers


def number(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if value == UNLIMITED:
        return "unlimited"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:#.4g}".rstrip(".")


def is_unlimited(name: str, found: Evaluation) -> bool:
    """Whether a life is at its cap, which is no number to compare with."""
    lives = ("life_initiation" if name.endswith("duty_repeats") else name, name)
    return METRICS[name].life and any(found.metrics.get(life, 0) >= UNLIMITED for life in lives)


def command(*words: object) -> str:
    """An `optimize` command that can be pasted into a shell."""
    given = [f"./{w}" if isinstance(w, Path) and str(w)[0] == "-" else str(w) for w in words]
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(["optimize", *given])


def export_command(folder: Path, trial: int | None) -> str:
    return command("export", folder, "--trial", trial, "-o", f"trial-{trial}.step")


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """Evenly spaced ones, with the first and the last."""
    count = min(len(items), most)
    return [items[round(i * (len(items) - 1) / max(count - 1, 1))] for i in range(count)]


def mesh_error(check: Check) -> str:
    return f"{100 * check.error / abs(check.fine or 1):.2f} %"


def variables(study: Study, found: Evaluation) -> Table:
    chosen = (path for path in study.variables if path in found.design)
    rows = [(path, unit_of(path), found.design[path]) for path in chosen]
    return Table(("Variable", "Unit", "Value"), rows, 2)


def metrics(found: Evaluation, baseline: Evaluation | None = None) -> Table:
    columns: dict[str, dict[str, Any]] = {"Value": found.metrics}
    if baseline:
        columns["Baseline"] = baseline.metrics
    if isinstance(found, Verified) and found.checks:
        columns["Reference FE"] = {name: check.fine for name, check in found.checks.items()}
        columns["Mesh error"] = {name: mesh_error(check) for name, check in found.checks.items()}
    rows = [(n, METRICS[n].unit, *(c.get(n) for c in columns.values())) for n in found.metrics]
    return Table(("Metric", "Unit", *columns), rows, 2)


def margins(found: Evaluation) -> Table:
    rows = [
        (
            c.metric,
            f"{c.side} {c.limit:,g} {METRICS[c.metric].unit}".strip(),
            c.value,
            _margin(c.margin) if c.limit else "",
            "met" if c.margin >= 0 else "BROKEN",
        )
        for c in found.constraints
    ]
    return Table(("Constraint", "Limit", "Value", "Margin", ""), rows, 2)


def _margin(share: float) -> str:
    return f"{100 * share:+.2f} %" if share >= 0 or share < -5e-5 else f"{100 * share:+.1g} %"


def broken_limits(found: Evaluation) -> Iterator[str]:
    for c in found.constraints:
        if c.margin < 0:
            limit = f"{c.limit:g} {METRICS[c.metric].unit}".strip()
            yield f"{c.metric} is {c.value:.6g}, with a {c.side} of {limit}"


def tolerances(found: Evaluation) -> Table:
    keys = ("matters_most", "nominal", "worst", "spread")
    rows = [(name, *map(each.get, keys)) for name, each in found.tolerances.items()]
    return Table(("Within tolerances", "Matters most", "Nominal", "Worst", "Spread"), rows, 2)


def ending(crack: dict[str, Any]) -> str:
    """What ends a crack's growth, in a reader's words."""
    if crack["ending"] == "reach":
        return "leak" if crack["leaks"] else "end of range"
    return str(crack["ending"])


def cracks(found: Evaluation) -> Table:
    rows = [
        (site, describe(crack["flaw"]), ending(crack), crack["depths"][-1], crack["life"])
        for site, crack in found.cracks.items()
    ]
    return Table(("Site", "Starting flaw", "Ends by", "At mm", "Life"), rows, 3)


def governing(found: Evaluation) -> str | None:
    if not (site := found.governing_site) or found.metrics["life"] >= UNLIMITED:
        return None
    leak = "leaks" if found.cracks.get(site, {}).get("leaks") else "is not shown to leak"
    return f"The {site.replace('_', '-')} governs the life. The wall {leak} before it breaks."


def initiation(found: Evaluation) -> Iterator[str | Table]:
    """Where a crack starts, and the loop there."""
    for name, site in found.sites.items():
        one, other = ("x", "y") if name == "notch" else ("radius", "z")
        where = f"{one} = {site[one]:.2f} mm, {other} = ±{site[other]:.2f} mm"
        loop = f"{100 * site['strain_amplitude']:.3f} % strain amplitude"
        if "stress_max" in site:
            loop += f", {site['stress_max']:,.0f} MPa peak and {site['stress_mean']:,.0f} MPa mean"
        loop += ", as von Mises' equivalents" * (name == "cross_bore")
        where += f", after {number(site['cycles'])} cycles" if "cycles" in site else ""
        start = f"A crack starts on the {name.replace('_', '-')} at {where}."
        yield f"{start}\nThe loop there has {loop}."
        if "neuber_cycles" in site:
            names = (one, "strain_amplitude", "stress_max", "stress_mean", "cycles")
            pairs = [(key, site[key], site[f"neuber_{key}"]) for key in names]
            yield Table(("Each at its own worst point", "Finite elements", "Neuber's rule"), pairs)


def front(study: Study, designs: Iterable[Verified]) -> Table:
    """A free form's controls are left out: they are many, and say nothing to a reader."""
    rows = list(designs)
    columns: dict[str, list[Any]] = {"Trial": [v.trial for v in rows]}
    columns |= {name: [v.metrics[name] for v in rows] for name in study.objectives}
    if "life" in study.objectives:
        columns["Site"] = [v.governing_site for v in rows]
    paths = (path for path in study.variables if ".controls." not in path)
    columns |= {path: [v.design.get(path) for v in rows] for path in paths}
    return Table([*columns], [*zip(*columns.values(), strict=True)])


def effort(results: "Results") -> Iterator[str]:
    """What the search took."""
    yield f"{results.trials} trials, {results.evaluations} designs solved."
    if results.slope_solves:
        yield f"Their slopes took {results.slope_solves} more solves."
    if errors := results.surrogate_error:
        each = ", ".join(f"{name} {100 * error:.2g} %" for name, error in errors.items())
        yield f"The surrogate's cross-validated error: {each}. Only solved designs are reported."
    if results.stopped:
        yield f"The search ended early: {results.stopped}."


def verdict(results: "Results") -> str:
    if results.best:
        first = f" in {results.objectives[0]}" if len(results.objectives) > 1 else ""
        return f"Best design{first}: trial {results.best.trial}"
    if miss := results.nearest_miss:
        return f"No feasible design was found. The nearest miss is trial {miss.trial}"
    return "No feasible design was found: every trial failed"


def gains(results: "Results") -> Iterator[str]:
    for name, gain in results.gain.items():
        assert results.best
        assert results.baseline
        if is_unlimited(name, results.best) or is_unlimited(name, results.baseline):
            new, old = (
                "unlimited by this model"
                if is_unlimited(name, each)
                else number(each.metrics[name])
                for each in (results.best, results.baseline)
            )
            yield f"{name} is {new}, and the baseline's is {old}."
        elif METRICS[name].life and gain > 100:
            yield f"{name} is {1 + gain / 100:.1f} times the baseline's."
        else:
            than = "worse" if gain < 0 else "better"
            yield f"{name} is {abs(gain):.1f} % {than} than the baseline's."
