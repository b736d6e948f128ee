"""The `optimize` command. Each command imports what it needs, so that --help is quick."""

import os
import sys
from io import TextIOWrapper
from typing import Annotated

import typer

from optimizer.cli import folders, studies, testing
from optimizer.cli.options import BAD_INPUT, FAILED, NO_FEASIBLE_DESIGN
from optimizer.errors import (
    EvaluationError,
    NoFeasibleDesignError,
    StorageError,
    StudyError,
    WorkersError,
)

app = typer.Typer(
    help="Find the best notch or cross-bore for an autofrettaged pressure vessel.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _command in (
    *(
        studies.init,
        studies.evaluate,
        studies.run,
        folders.report,
        folders.dashboard,
        folders.export,
    ),
    *(studies.schema, testing.fit, testing.specimen, testing.validate),
):
    app.command()(_command)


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
