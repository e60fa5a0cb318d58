"""Exact polynomials and rational functions over Q, from nothing but their values modulo primes.

>>> import ratrec
>>> print(ratrec.reconstruct(lambda x, y: 1 / (x - y) + x**2 / 3, ["x", "y"]))
(3+x^3-x^2*y)/(3*x-3*y)

Options are keywords with the names of the command's flags, such as `seed=1` or `max_degree=100`.
"""

from ._algebra import apart, cancel, det, factor, inv, linsolve
from ._black_box import reconstruct, reconstruct_batched
from ._errors import (
    BlackBoxError,
    Error,
    InexactError,
    InputError,
    LimitError,
    NoResultError,
    Remark,
    SingularError,
    StorageError,
    UndefinedError,
)
from ._function import Function
from ._guess import Guess, guess
from ._native import VERSION as __version__
from ._native import Fp

__all__ = [
    "BlackBoxError",
    "Error",
    "Fp",
    "Function",
    "Guess",
    "InexactError",
    "InputError",
    "LimitError",
    "NoResultError",
    "Remark",
    "SingularError",
    "StorageError",
    "UndefinedError",
    "__version__",
    "apart",
    "cancel",
    "det",
    "factor",
    "guess",
    "inv",
    "linsolve",
    "reconstruct",
    "reconstruct_batched",
]
