"""A design as a short table for the terminal."""

import sys
from typing import Any


def print_summary(record: dict[str, Any]) -> None:
    print(record["name"])
    for table in ("duty", "impeller", "performance"):
        for key, value in record[table].items():
            print(f"  {table}.{key}: {value}")


def print_warnings(record: dict[str, Any]) -> None:
    for warning in record["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
