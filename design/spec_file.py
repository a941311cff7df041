"""Reading a spec from a file and from overrides, with every fault named."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from evolvent.design.errors import InputError
from evolvent.design.spec import Spec


def load_spec(path: str | Path) -> Spec:
    """Read a spec file (TOML), or the spec stored in a design.json."""
    return make_spec(read_tables(Path(path)), source=str(path))


def read_tables(path: Path) -> dict[str, Any]:
    try:
        text = path.read_text(encoding="utf-8-sig")
        if path.suffix.lower() == ".json":
            return dict(json.loads(text)["spec"])
        return tomllib.loads(text)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; `evolvent init` writes a spec") from error
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: not a spec file: {error}") from error


def make_spec(
    tables: Mapping[str, Any], overrides: Mapping[str, object] | None = None, source: str = "spec"
) -> Spec:
    """Check `tables`, after setting the `overrides`, which have keys such as "duty.flow"."""
    merged = {
        key: dict(table) if isinstance(table, dict) else table for key, table in tables.items()
    }
    for dotted, value in (overrides or {}).items():
        table, _, key = dotted.rpartition(".")
        target = merged.setdefault(table, {}) if table else merged
        if not isinstance(target, dict):
            raise InputError(f"{source}: {table} is not a table, so {dotted} cannot be set")
        target[key] = value
    try:
        return Spec.model_validate(merged)
    except ValidationError as error:
        faults = (
            f"{source}: {'.'.join(map(str, fault['loc'])) or 'duty'}: "
            + fault["msg"].removeprefix("Value error, ")
            for fault in error.errors()
        )
        raise InputError("\n".join(faults)) from None
