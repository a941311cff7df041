"""`evolvent init`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from evolvent.commands.terminal import printable
from evolvent.design.errors import InputError

EXAMPLES = """
evolvent init -o pump.toml
evolvent init --list
evolvent init boiler-feed-pump -o feed.toml
"""


def command(
    sample: Annotated[
        str, typer.Argument(metavar="[SAMPLE]", help="The sample to start from.")
    ] = "water-pump",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A new file; printed if left out."),
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the samples.")] = False,
) -> None:
    """Write a commented spec to start from.

    It shows every key with its meaning. A file that is already there is never overwritten.
    """
    from evolvent.commands.commented_spec import commented_spec, sample_titles

    if listing:
        for name, title in sample_titles().items():
            print(f"{name:<22}{title}")
        return
    text = commented_spec(sample)
    if output is None:
        print(text, end="")
        return
    _write_new(output, text)
    print(printable(f"Wrote {output}. Next: evolvent design {output}"), file=sys.stderr)


def _write_new(path: Path, text: str) -> None:
    is_ours = False
    try:
        if not path.parent.exists():
            path.parent.mkdir(parents=True)
        with path.open("x", encoding="utf-8") as file:
            is_ours = True
            file.write(text)
    except OSError as error:
        if is_ours:
            path.unlink(missing_ok=True)
        exists = isinstance(error, FileExistsError)
        cause = "already exists, and is left as it is" if exists else error.strerror
        raise InputError(f"{path}: {cause}; choose another file with -o") from error
