"""The errors that a user can cause. Any other exception is a fault of the program."""

from collections.abc import Sequence


class EvolventError(Exception):
    """Base of all errors whose message names a cause and a remedy."""


class InputError(EvolventError):
    """The input cannot be read, or the output cannot be written. The command exits with 2."""


class InfeasibleError(EvolventError):
    """The input is understood, but no such pump can be built. The command exits with 3."""


class ConflictError(InfeasibleError):
    """Names only the cause, the keys most likely to blame, and new values that might help.

    The remedy is found by trial.
    """

    def __init__(
        self, cause: str, *suspects: str, proposals: Sequence[tuple[str, str]] = ()
    ) -> None:
        super().__init__(cause)
        self.suspects, self.proposals = suspects, proposals
