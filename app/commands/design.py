"""`evolvent design`"""

import json
from typing import Annotated

import typer

from evolvent.commands import options
from evolvent.commands.summary import print_summary, print_warnings
from evolvent.design.pump import design_pump
from evolvent.design.record import design_record


def command(
    spec: options.SpecFile = None,
    flow: options.Flow = None,
    head: options.Head = None,
    speed: options.Speed = None,
    settings: options.Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every number as JSON.")] = False,
) -> None:
    """Print a pump's numbers, and write nothing."""
    record = design_record(design_pump(options.spec_from(spec, flow, head, speed, settings)))
    print_warnings(record)
    if as_json:
        print(json.dumps(record, indent=2, allow_nan=False))
    else:
        print_summary(record)
