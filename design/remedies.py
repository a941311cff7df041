"""Advice that is known to work, because it has been tried."""

from collections.abc import Callable, Iterator, Mapping

from evolvent.design.errors import ConflictError, EvolventError, InfeasibleError
from evolvent.design.spec import Spec
from evolvent.design.spec_file import make_spec

# Without these it would be another pump, not the same one better proportioned.
_KEPT = {
    "impeller.entry",
    "impeller.front_shroud",
    "impeller.stream_layers",
    "diffuser.adjustable",
    "casing.section",
}
_TABLES = ("impeller", "hydraulics", "diffuser", "casing")
_SPEED_FACTORS = (0.75, 1.33, 0.5, 2.0, 0.25, 4.0)


def advised(
    spec: Spec, conflict: ConflictError, attempt: Callable[[Spec], object]
) -> InfeasibleError:
    """The conflict's cause, and the least change to `spec` with which `attempt` succeeds."""
    given = spec.as_given()

    def works(changes: Mapping[str, str]) -> bool:
        try:
            attempt(make_spec(given, changes))
        except EvolventError:
            return False
        return True

    pinned = [f"{table}.{key}" for table in _TABLES for key in given.get(table, ())]
    pinned += ["duty.npsh_available"] * (spec.duty.npsh_available is not None)
    if None in (spec.duty.flow, spec.duty.head, spec.duty.speed):
        pinned.remove("impeller.diameter")
    suspects = [key for key in conflict.suspects if key in pinned]
    others = [key for key in pinned if key not in _KEPT and key not in suspects]
    remedy = next(_remedies(spec, suspects, others, works), "start again from the bare duty")
    return InfeasibleError(f"{conflict}; {remedy}")


def _remedies(
    spec: Spec,
    suspects: list[str],
    others: list[str],
    works: Callable[[Mapping[str, str]], bool],
) -> Iterator[str]:
    for key in suspects:
        if works({key: ""}):
            yield f"leave out {key}"
    omitted = dict.fromkeys(others + suspects, "")
    if omitted and works(omitted):
        for key in list(omitted):
            fewer = {other: "" for other in omitted if other != key}
            if fewer and works(fewer):
                omitted = fewer
        yield f"leave out {' and '.join(omitted)}"
    for factor in _SPEED_FACTORS if spec.duty.speed else ():
        speed = f"{float(f'{factor * (spec.duty.speed or 0):.3g}'):g}"
        if works(omitted | {"duty.speed": speed}):
            leave = f" and leave out {' and '.join(omitted)}" if omitted else ""
            yield f"set duty.speed to {speed}{leave}"
