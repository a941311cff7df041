"""The options that say which pump is meant."""

from pathlib import Path
from typing import Annotated

import typer

from evolvent.design.errors import InputError
from evolvent.design.spec import Spec
from evolvent.design.spec_file import make_spec, read_tables

SpecFile = Annotated[
    Path | None, typer.Argument(metavar="[SPEC]", help="A spec file, or a design.json.")
]
Flow = Annotated[str | None, typer.Option(help='Such as "100 m3/h".')]
Head = Annotated[str | None, typer.Option(help='Of the whole pump, such as "32 m".')]
Speed = Annotated[str | None, typer.Option(help="In rpm.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Such as impeller.blades=7.")
]


def spec_from(
    file: Path | None,
    flow: str | None,
    head: str | None,
    speed: str | None,
    settings: list[str] | None,
) -> Spec:
    flags = {"duty.flow": flow, "duty.head": head, "duty.speed": speed}
    overrides = {key: value for key, value in flags.items() if value is not None}
    for setting in settings or ():
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: write it like --set impeller.blades=7")
        overrides[key.strip()] = value.strip()
    return make_spec(read_tables(file) if file else {}, overrides, str(file or "command line"))
