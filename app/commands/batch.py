"""`evolvent batch`"""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evolvent.commands import options
from evolvent.commands.terminal import ProgressLine, complain, printable, styled

if TYPE_CHECKING:
    from evolvent.batch import BatchRow

EXAMPLES = """
evolvent batch pumps.csv -o out
evolvent batch pumps.xlsx -o out --jobs 4 --only step,drawings
"""
# The gravest comes first.
_EXIT_CODES = {"failed": 1, "invalid": 2, "infeasible": 3}


def command(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV or xlsx file.")],
    output: options.Output = Path("out"),
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "-j", min=1, metavar="N", help="Rows at once; one a core if unset."),
    ] = None,
    only: options.Only = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="A row that takes longer is given up.")
    ] = 600,
) -> None:
    """Build every row of a table, each in its own folder.

    The columns are spec keys; an empty cell leaves its key out. A bad row costs only that row,
    a second run skips those that are finished, and summary.csv lists them all.

    \b
      name,duty.flow,duty.head,duty.speed,impeller.blades
      Small,50 m3/h,32 m,2900,
      Large,100 m3/h,32 m,2900,6
    """
    from evolvent.batch import build_batch
    from evolvent.batch.rows import SUMMARY_FILE

    with ProgressLine("Building the first rows...") as progress:
        rows = build_batch(
            table,
            output,
            only=options.groups_from(only),
            jobs=jobs,
            time_limit=time_limit,
            progress=progress,
        )
    _print_rows(rows)
    counts = Counter(row.status for row in rows)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    print(printable(f"{tally}; see {output / SUMMARY_FILE}"))
    for row in rows:
        for warning in row.record.get("warnings", ()):
            complain("Warning", f"{table}, row {row.row}: {warning}")
    for row in rows:
        for fault in row.message.splitlines():
            complain("Error", f"{table}, row {row.row}: {fault}")
    raise typer.Exit(next((code for status, code in _EXIT_CODES.items() if status in counts), 0))


def _print_rows(rows: "tuple[BatchRow, ...]") -> None:
    width = min(max(4, *(len(row.name) for row in rows)), 40)
    heading = f"{'Row':>4}  {'Name':<{width}}  {'Status':<10}{'nq':>6}{'D2 mm':>8}  Folder"
    print(styled(heading, sys.stdout))
    for row in rows:
        line = f"{row.row:>4}  {row.name[:width]:<{width}}  {row.status:<10}"
        if record := row.record:
            line += f"{record['duty']['specific_speed_nq']:>6.1f}"
            line += f"{record['impeller']['diameter_mm']:>8.1f}  {row.folder.name}"
        print(printable(line).rstrip())
    print()
