"""The errors that a user can cause. Any other exception is a fault of the program."""


class EvolventError(Exception):
    """Base of all errors whose message names a cause and a remedy."""


class InputError(EvolventError):
    """The input cannot be read, or the output cannot be written. The command exits with 2."""


class InfeasibleError(EvolventError):
    """The input is understood, but no such pump can be built. The command exits with 3."""
