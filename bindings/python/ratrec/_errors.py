"""One exception for each kind of error. The native module raises them by name."""


class Error(Exception):
    """Why there is no result."""


class InputError(Error, ValueError):
    """The input or an option is at fault."""


class InexactError(InputError, TypeError):
    """A float, or something else that is no exact number, stands where one is needed."""


class SingularError(Error, ValueError):
    """A matrix has no inverse, or equations contradict each other."""


class UndefinedError(Error, ZeroDivisionError):
    """The function divides by zero everywhere."""


class LimitError(Error):
    """A limit on degrees, primes, probes or memory was reached."""


class BlackBoxError(Error):
    """A callback's values are those of no rational function, or are no values at all."""


class StorageError(Error, OSError):
    """A checkpoint could not be written."""


class NoResultError(Error):
    """The input is fine, but nothing fits it."""


class Remark(UserWarning):
    """What the command would say on standard error."""
