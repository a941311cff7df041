"""`evolvent build`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from evolvent.building import build
from evolvent.commands import options
from evolvent.commands.summary import print_summary, print_warnings


def command(
    spec: options.SpecFile = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write.")] = Path(
        "out"
    ),
    flow: options.Flow = None,
    head: options.Head = None,
    speed: options.Speed = None,
    settings: options.Settings = None,
    only: Annotated[
        str | None, typer.Option(help="Some of step,drawings,templates,pattern,cam,report.")
    ] = None,
) -> None:
    """Design a pump and write its files."""
    result = build(
        options.spec_from(spec, flow, head, speed, settings),
        output,
        only=only,
        progress=lambda label, done, count: print(f"[{done}/{count}] {label}", file=sys.stderr),
    )
    print_warnings(result.record)
    print_summary(result.record)
