"""The command line, one module for each command."""

import sys

import typer

from evolvent.commands import build, design, init
from evolvent.design.errors import InfeasibleError, InputError

app = typer.Typer(
    help="Centrifugal-pump geometry, from the duty point to the pattern shop.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("build")(build.command)
app.command("design")(design.command)
app.command("init")(init.command)


def run(arguments: list[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    try:
        app(arguments, prog_name="evolvent")
    except SystemExit as leaving:
        return int(leaving.code or 0)
    except (InputError, InfeasibleError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3
    return 0
