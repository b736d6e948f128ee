"""The `optimize` command. Each command imports what it needs, so that --help is quick."""

import json
import os
import sys
from contextlib import suppress
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from optimizer.errors import (
    EvaluationError,
    NoFeasibleDesignError,
    StorageError,
    StudyError,
    WorkersError,
)

FAILED, BAD_INPUT, NO_FEASIBLE_DESIGN = 1, 2, 3

app = typer.Typer(
    help="Find the best notch or cross-bore for an autofrettaged pressure vessel.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study's YAML file.")]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")]
Json = Annotated[bool, typer.Option("--json", help="Write only JSON to standard output.")]


Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Set a value. Each variable needs one."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace files that exist.")]
Picture = Annotated[Path | None, typer.Option(help="A .png, .svg or .pdf file to draw.")]
_PICTURES = (".png", ".svg", ".pdf")


def _print_json(data: Any) -> None:
    print(json.dumps(data, indent=2))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"notchopt {version('notchopt')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Options of the command as a whole."""


@app.command()
def init(
    name: Annotated[str | None, typer.Argument(help="A bundled study to copy.")] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The copy.")] = Path("study.yaml"),
) -> None:
    """List the bundled studies, or copy one to edit."""
    from optimizer import bundled

    if name is None:
        for known, title in bundled.titles().items():
            print(f"{known:<20}{title}")
        print("\nCopy one with: optimize init NAME")
    else:
        import shlex

        bundled.copy(name, output)
        print(f"Wrote {output}. Edit it, then: optimize run {shlex.quote(str(output))}")


@app.command()
def run(
    study: StudyFile,
    out: Annotated[
        Path | None, typer.Option(help="Result folder.", show_default="results/NAME")
    ] = None,
    trials: Annotated[int | None, typer.Option(help="Finished trials to reach in all.")] = None,
    seed: Annotated[int | None, typer.Option(help="Seed of the search.")] = None,
    jobs: Annotated[
        int | None, typer.Option(help="Worker processes.", show_default="automatic")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="A Dask scheduler, to solve on its workers."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Search for the best design. Run again, it goes on from where it was."""
    from optimizer.study.loader import load_study

    loaded = load_study(study)

    from optimizer import display
    from optimizer.runner import run_with

    try:
        with display.progress_bars() as progress:
            results = run_with(progress, loaded, out, trials, seed, jobs, scheduler)
    except KeyboardInterrupt:
        print("Stopped. Finished trials are kept: run the same command to go on.", file=sys.stderr)
        raise typer.Exit(FAILED) from None
    if as_json:
        _print_json(results.as_dict())
    else:
        display.show_results(loaded, results)
    if not results.best:
        raise typer.Exit(NO_FEASIBLE_DESIGN)


@app.command()
def evaluate(
    study: StudyFile,
    settings: Settings = None,
    fields: Annotated[Path | None, typer.Option(help="A .vtu file of its stress fields.")] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Evaluate one design, with every metric that applies."""
    from optimizer import display
    from optimizer.evaluation import evaluation_of
    from optimizer.files import check_target
    from optimizer.physics.analyse import analyse
    from optimizer.results.fields import write_fields
    from optimizer.study.loader import load_study
    from optimizer.study.source import parse_settings
    from solvers.automatic import AutomaticSolver

    loaded, values = load_study(study), parse_settings(settings or [])
    places = loaded.places_with(values, "--set")
    if fields:
        check_target(fields, (".vtu",), force)
    with display.progress_bars():
        analysis = analyse(loaded, values, AutomaticSolver(), places)
        found = evaluation_of(loaded, analysis, "all")
        if fields:
            write_fields(analysis, fields)
    if as_json:
        _print_json(found.as_dict())
        return
    display.show_evaluation(loaded, found)
    display.show_warnings(found.warnings)
    if found.constraints:
        display.say(f"The design is {'feasible' if found.feasible else 'not feasible'}.", "bold")


@app.command()
def export(
    folder: Folder,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .step, .dxf, .csv or .vtu file.")
    ],
    trial: Annotated[
        int | None, typer.Option(help="Trial number.", show_default="the best")
    ] = None,
    force: Force = False,
) -> None:
    """Write the best or a chosen design for CAD."""
    from optimizer import display
    from optimizer.results import export as exporter

    with display.progress_bars():
        number, found = exporter.export(folder, output, trial, force)
    display.say(f"Wrote trial {number} to {output}")
    display.show_warnings(
        f"This design is not feasible: {c.metric} is {c.value:.5g}, with a {c.side} of {c.limit:g}."
        for c in found.constraints
        if c.margin < 0
    )


@app.command()
def dashboard(
    folder: Folder,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, show_default="8080", help="Port.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Show the trials in the Optuna dashboard."""
    import webbrowser

    from optimizer.results.dashboard import HOST, dashboard_server

    with dashboard_server(folder, port) as server:
        address = f"http://{HOST}:{server.server_port}/"
        print(f"The dashboard is at {address} (Ctrl-C stops it)", flush=True)
        screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
        if browser and screen:
            webbrowser.open(address)
        with suppress(KeyboardInterrupt):
            server.serve_forever()


@app.command()
def fit(
    tests: Annotated[Path, typer.Argument(metavar="TESTS", help="A CSV or .xlsx file of tests.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The material.", show_default="TESTS.yaml")
    ] = None,
    plot: Picture = None,
    regression: Annotated[
        Literal["e739", "amplitude"], typer.Option(help="What scatters: life, or the amplitude.")
    ] = "e739",
    modulus: Annotated[float | None, typer.Option(help="Young's modulus in MPa.")] = None,
    yield_strength: Annotated[float | None, typer.Option(help="In MPa.")] = None,
    tensile_strength: Annotated[float | None, typer.Option(help="In MPa.")] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Fit a material to strain-controlled tests, or load against life to specimen tests."""
    from optimizer import display, plots
    from optimizer.files import check_target, replacing
    from optimizer.fit import fit as fit_tests

    given = {
        "elastic_modulus": modulus,
        "yield_strength": yield_strength,
        "tensile_strength": tensile_strength,
    }
    found = fit_tests(tests, regression, {k: v for k, v in given.items() if v is not None})
    output = output or Path(f"{tests.stem}.yaml")
    plot = plot or output.with_suffix(".png")
    targets = {plot: _PICTURES} | ({output: (".yml", ".yaml")} if found.material else {})
    for path, suffixes in targets.items():
        check_target(path, suffixes, force)
    plots.plot_fit(found, plot)
    if found.material:
        with replacing(output) as scratch:
            scratch.write_text(found.material_file(), encoding="utf-8")
    if as_json:
        _print_json(found.as_dict())
    else:
        display.show_fit(found)
        display.say(f"Wrote {' and '.join(map(str, reversed(targets)))}")


@app.command()
def specimen(
    source: Annotated[
        Path, typer.Argument(metavar="STUDY|DIR", help="A study, or a result folder for its best.")
    ],
    settings: Settings = None,
    thickness: Annotated[float, typer.Option(help="Of the ring, in mm.")] = 20.0,
    load_line: Annotated[
        float | None, typer.Option(help="From the axis to the pins, in mm.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Plan a test: the loads at which a C-shaped slice matches the vessel."""
    from optimizer import display
    from optimizer.metrics import check_applies
    from optimizer.physics.analysis import Analysis
    from optimizer.results.export import stored_design
    from optimizer.specimen import plan_test
    from optimizer.study.loader import load_study
    from optimizer.study.source import parse_settings
    from solvers.automatic import AutomaticSolver

    study, values = stored_design(source, None)[1:] if source.is_dir() else (load_study(source), {})
    changes = parse_settings(settings or [])
    places = study.places_with(changes, "--set")
    design = study.design(values | changes, places)[1]
    check_applies("min_radius", design, places.of(""))
    analysis = Analysis(design, study.section(design, places), AutomaticSolver())
    plan = plan_test(analysis, thickness, load_line)
    if as_json:
        _print_json(vars(plan))
    else:
        display.show_plan(plan)


@app.command()
def validate(plot: Picture = None, force: Force = False, as_json: Json = False) -> None:
    """Print our values beside the published ones. --plot draws predicted against tested life."""
    from optimizer import validation
    from optimizer.files import check_target

    if plot:
        check_target(plot, _PICTURES, force)
        validation.draw(plot)
    rows = validation.compare()
    if as_json:
        _print_json([row.as_dict() for row in rows])
    else:
        validation.show(rows)
    if any(row.verdict == "FAILS" for row in rows):
        raise typer.Exit(FAILED)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):  # a legacy code page has no N·m
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="optimize")
    except StudyError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except NoFeasibleDesignError as error:
        print(error, file=sys.stderr)
        sys.exit(NO_FEASIBLE_DESIGN)
    except (WorkersError, StorageError, EvaluationError) as error:
        print(error, file=sys.stderr)
        sys.exit(FAILED)
    except Exception as error:
        if os.environ.get("NOTCHOPT_DEBUG"):
            raise
        print(f"Failed: {error}\nFor a traceback, set NOTCHOPT_DEBUG=1.", file=sys.stderr)
        sys.exit(FAILED)
