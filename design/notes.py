"""What a design has to tell beside its numbers: where each came from, and what to beware of."""

from dataclasses import dataclass, field
from typing import TypeVar

Value = TypeVar("Value")
GIVEN = "given"


@dataclass
class Notes:
    """`rules` maps a spec key to "given", or to the rule that chose its value."""

    rules: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def pick(self, key: str, given: Value | None, chosen: Value, rule: str) -> Value:
        """The given value if there is one, else the chosen one; either way the origin is kept."""
        self.rules[key] = rule if given is None else GIVEN
        return chosen if given is None else given
