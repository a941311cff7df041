"""`evolvent init`"""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from evolvent.design.errors import InputError


def command(
    sample: Annotated[str, typer.Argument(help="The sample to start from.")] = "water-pump",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write.")
    ] = None,
) -> None:
    """Print or write a commented spec to start from."""
    samples = {
        file.name.removesuffix(".toml"): file
        for file in files("evolvent.samples").iterdir()
        if file.name.endswith(".toml")
    }
    if sample not in samples:
        raise InputError(f'there is no sample "{sample}"; choose from {", ".join(sorted(samples))}')
    text = samples[sample].read_text(encoding="utf-8")
    if output is None:
        print(text, end="")
        return
    try:
        with output.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{output}: {error.strerror}; choose another file with -o") from error
