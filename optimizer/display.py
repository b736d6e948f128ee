"""Results in the terminal. A user's text is never read as markup."""

import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TimeElapsedColumn
from rich.table import Table

from optimizer.cautions.cracks import describe
from optimizer.evaluation import Evaluation
from optimizer.metrics import METRICS
from optimizer.study.study import Study
from optimizer.verification import Verified
from solvers import progress
from solvers.fatigue.damage import UNLIMITED

if TYPE_CHECKING:
    from optimizer.fit import Fit
    from optimizer.results.summary import Results
    from optimizer.specimen import TestPlan

_FRONT_ROWS = 15


def say(text: str = "", style: str | None = None) -> None:
    shown = "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
    Console(markup=False, emoji=False, highlight=False).print(shown, style=style, soft_wrap=True)


def table(columns: Iterable[str], rows: Iterable[Iterable[Any]], words: int = 1) -> None:
    """The first `words` columns are text, and the rest are numbers."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for i, name in enumerate(columns):
        grid.add_column(name, justify="left" if i < words else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(number, row))
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:  # a file or a pipe has no edge to fold at
        console.width = 1000
    console.print(grid)
    console.print()


def number(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:#.4g}".rstrip(".")
    return "" if value is None else str(value)


@contextmanager
def progress_bars() -> Iterator[progress.Progress]:
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    bars, tasks = Progress(*columns, console=Console(stderr=True)), dict[str, TaskID]()

    def update(stage: str, done: int, total: int) -> None:
        if stage not in tasks:
            bars.start()
            tasks[stage] = bars.add_task(stage)
        bars.update(tasks[stage], completed=done, total=total)

    token = progress.LISTENER.set(update)
    try:
        yield update
    finally:
        progress.LISTENER.reset(token)
        if tasks:
            bars.stop()


def show_evaluation(study: Study, found: Evaluation, baseline: Evaluation | None = None) -> None:
    """The variables, the metrics beside the baseline's and the mesh check, and the margins."""
    if chosen := [(path, found.design[path]) for path in study.variables if path in found.design]:
        table(("Variable", "Value"), chosen)
    columns: dict[str, dict[str, Any]] = {"Value": found.metrics}
    if baseline:
        columns["Baseline"] = baseline.metrics
    if isinstance(found, Verified) and found.checks:
        columns["Reference FE"] = {name: check.fine for name, check in found.checks.items()}
        columns["Mesh error"] = {
            name: f"{100 * check.error / abs(check.fine or 1):.2f} %"
            for name, check in found.checks.items()
        }
    table(
        ("Metric", "Unit", *columns),
        (
            (name, METRICS[name].unit, *(c.get(name) for c in columns.values()))
            for name in found.metrics
        ),
        words=2,
    )
    for name, site in found.sites.items():
        one, other = ("x", "y") if name == "notch" else ("radius", "z")
        where = f"{one} = {site[one]:.2f} mm, {other} = ±{site[other]:.2f} mm"
        say(f"A crack starts on the {name.replace('_', '-')} at {where}.")
        loop = f"{100 * site['strain_amplitude']:.3f} % strain amplitude"
        if "stress_max" in site:
            loop += f", {site['stress_max']:,.0f} MPa peak and {site['stress_mean']:,.0f} MPa mean"
        say(f"The loop there has {loop}.\n")
        if "neuber_cycles" in site:
            names = (one, "strain_amplitude", "stress_max", "stress_mean", "cycles")
            pairs = ((key, site[key], site[f"neuber_{key}"]) for key in names)
            table(("Each at its own worst point", "Finite elements", "Neuber's rule"), pairs)
    if found.cracks:
        _show_cracks(found)
    if found.tolerances:
        keys = ("matters_most", "nominal", "worst", "spread")
        effects = ((name, *map(each.get, keys)) for name, each in found.tolerances.items())
        table(("Within tolerances", "Matters most", "Nominal", "Worst", "Spread"), effects, words=2)
    if found.constraints:
        rows = [
            (
                c.metric,
                f"{c.side} {c.limit:,g}",
                c.value,
                f"{100 * c.margin:+.2f} %" if c.limit else "",
                "met" if c.margin >= 0 else "BROKEN",
            )
            for c in found.constraints
        ]
        table(("Constraint", "Limit", "Value", "Margin", ""), rows, words=2)


def _show_cracks(found: Evaluation) -> None:
    def ending(crack: dict[str, Any]) -> str:
        if crack["ending"] == "reach":
            return "leak" if crack["leaks"] else "end of range"
        return str(crack["ending"])

    rows = (
        (site, describe(crack["flaw"]), ending(crack), crack["depths"][-1], crack["life"])
        for site, crack in found.cracks.items()
    )
    table(("Site", "Starting flaw", "Ends by", "At mm", "Life"), rows, words=3)
    if (site := found.governing_site) and found.metrics["life"] < UNLIMITED:
        leak = "leaks" if found.cracks.get(site, {}).get("leaks") else "is not shown to leak"
        say(
            f"The {site.replace('_', '-')} governs the life. The wall {leak} before it breaks.\n",
            "bold",
        )


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        say(f"Warning: {warning}", "yellow")


def show_results(study: Study, results: "Results") -> None:
    say(f"{results.name}: {results.trials} trials, {results.evaluations} designs solved.")
    if results.slope_solves:
        say(f"Their slopes took {results.slope_solves} more solves.")
    if errors := results.surrogate_error:
        each = ", ".join(f"{name} {100 * error:.2g} %" for name, error in errors.items())
        say(f"The surrogate's cross-validated error: {each}. Only solved designs are reported.")
    if results.stopped:
        say(f"The search ended early: {results.stopped}.")
    say()
    if len(results.objectives) > 1 and results.pareto:
        _show_front(study, results.pareto)
    if shown := results.best:
        first = f" in {results.objectives[0]}" if len(results.objectives) > 1 else ""
        say(f"Best design{first}: trial {shown.trial}", "bold")
    elif shown := results.nearest_miss:
        say(f"No feasible design was found. The nearest miss is trial {shown.trial}:", "bold red")
    else:
        say("No feasible design was found: every trial failed.", "bold red")
    if shown:
        show_evaluation(study, shown, results.baseline)
    for name, gain in results.gain.items():
        if METRICS[name].life and gain > 100:
            say(f"{name} is {1 + gain / 100:.1f} times the baseline's.", "bold")
            continue
        say(
            f"{name} is {abs(gain):.1f} % {'worse' if gain < 0 else 'better'} than the baseline's.",
            "bold",
        )
    show_warnings([*(shown.warnings if shown else ()), *results.warnings])
    if not results.best:
        say("Widen the ranges, ease a constraint, or allow more trials.")
    say(f"Results are in {results.folder}")
    say(f"To see the trials: optimize dashboard {shlex.quote(str(results.folder))}")


def show_fit(fit: "Fit") -> None:
    found = fit.as_dict()
    say(f"Regression: {found['method']}.\n")
    columns = ("coefficient", "exponent", "tests", "r_squared", "scatter")
    rows = ((name, *(line[column] for column in columns)) for name, line in found["fits"].items())
    table(("Line", "Coefficient", "Exponent", "Tests", "R²", "Scatter"), rows)
    say("Scatter is one standard deviation, as a factor on life (for the cyclic curve, on stress).")
    for note in fit.notes:
        say(note)


def show_plan(plan: "TestPlan") -> None:
    rows = [
        ("Ring thickness", "mm", plan.thickness),
        ("Load line, from the axis", "mm", plan.load_line),
        ("Peak stress", "MPa/kN", plan.peak_stress_per_kn),
        ("  its mesh error", "MPa/kN", f"{plan.mesh_error:.2g}"),
        ("Nominal stress", "MPa/kN", plan.nominal_stress_per_kn),
        ("Largest squeezing load", "kN", plan.max_load),
        ("Least squeezing load", "kN", plan.min_load),
        ("Life of the specimen", "cycles", plan.life_specimen),
        ("Life of the vessel", "cycles", plan.life_vessel),
    ]
    table(("C-shaped specimen", "Unit", "Value"), [r for r in rows if r[2] is not None], words=2)
    show_warnings(plan.warnings)


def _show_front(study: Study, front: tuple[Verified, ...]) -> None:
    count = min(len(front), _FRONT_ROWS)
    rows = [front[round(i * (len(front) - 1) / max(count - 1, 1))] for i in range(count)]
    more = f", {count} of them here and all in summary.json" if count < len(front) else ""
    say(f"Pareto front: {len(front)} designs{more}", "bold")
    columns: dict[str, list[Any]] = {"Trial": [v.trial for v in rows]}
    columns |= {name: [v.metrics[name] for v in rows] for name in study.objectives}
    if "life" in study.objectives:
        columns["Site"] = [v.governing_site for v in rows]
    columns |= {p.replace(".", ".\n", 1): [v.design.get(p) for v in rows] for p in study.variables}
    table(columns, zip(*columns.values(), strict=True))
