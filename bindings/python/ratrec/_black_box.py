"""Python functions as black boxes. They are called on the caller's own thread."""

import importlib.util
import operator
import random
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _native, _options
from ._errors import BlackBoxError, InexactError, UndefinedError
from ._function import all_of
from ._waiting import Rows, results_of

#: A function that fails at this many random points fails everywhere.
_ATTEMPTS = 8
#: Products of two residues of this size, and sums of two such products, fit an `int64`.
_BATCH_PRIME_BITS = 31
_FIRST_PRIME = 2**31 - 1


def reconstruct(function: Callable[..., Any], variables: Iterable[Any], **options: Any) -> Any:
    """The `Function` that `function` computes, or a list of them if it returns a list.

    It takes one `Fp` for each variable, and uses ordinary operators. A division by zero fails only that point.
    """
    return _Pointwise(function).reconstruct(variables, options)


def reconstruct_batched(function: Callable[[int, Any], Any], variables: Iterable[Any], **options: Any) -> Any:
    """The same for `function(p, points)`, which gets a NumPy array of `int64` with one row for each point.

    It returns one integer or one row of integers for each point. A masked entry or `None` fails its point. Primes
    have 31 bits, so that products do not overflow, unless `prime_bits` says otherwise. Without NumPy, the points
    are a list of lists.
    """
    if not any(options.get(name) for name in ("prime_bits", "primes", "modulus")):
        options["prime_bits"] = _BATCH_PRIME_BITS
    return _Batched(function).reconstruct(variables, options)


class _BlackBox:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        #: Whether a point's answer is a list, and its length. The first answer decides.
        self._shape: tuple[bool, int] | None = None

    def reconstruct(self, variables: Iterable[Any], options: Mapping[str, Any]) -> Any:
        given = variables.replace(",", " ").split() if isinstance(variables, str) else list(variables)
        names = [str(variable) for variable in given]
        job = _options.job(options, names)
        is_list, outputs = self._find_shape(len(names), options)
        results = results_of(job.ask_and_tell(len(names), outputs), options, self._answer, outputs)
        symbols = {str(variable): variable for variable in given if hasattr(variable, "free_symbols")}
        functions = all_of(results, symbols)
        return functions if is_list else functions[0]

    def _find_shape(self, variables: int, options: Mapping[str, Any]) -> tuple[bool, int]:
        prime = int(options.get("modulus") or next(iter(options.get("primes") or [_FIRST_PRIME])))
        draw = random.SystemRandom().randrange
        for _ in range(_ATTEMPTS):
            self._answer(prime, 2, [[draw(1, prime), draw(1, prime)] for _ in range(variables)])
            if self._shape:
                return self._shape
        raise UndefinedError("the function fails at every point tried; does it divide by zero?")

    def _answer(self, prime: int, count: int, columns: list[list[int]]) -> Rows:
        raise NotImplementedError

    def _as_list(self, answer: Any) -> list[Any]:
        """One point's values, which must be as many as every other point's."""
        is_list = isinstance(answer, Iterable) and not isinstance(answer, str | bytes | Mapping | set)
        values = list(answer) if is_list else [answer]
        self._shape = self._shape or (is_list, len(values))
        if self._shape != (is_list, len(values)):
            raise BlackBoxError(f"the function returned {len(values)} values, but {self._shape[1]} before")
        return values


def _nonsense(value: Any) -> Exception:
    if isinstance(value, float | complex):
        return InexactError(f"the function returned the float {value}, which is not exact")
    return BlackBoxError(f"the function returned {value!r:.60}, which is no exact number")


class _Pointwise(_BlackBox):
    def _answer(self, prime: int, count: int, columns: list[list[int]]) -> Rows:
        (one,) = _native.elements(prime, [1])
        elements = [_native.elements(prime, column) for column in columns]
        return [self._at([column[index] for column in elements], one) for index in range(count)]

    def _at(self, point: list[_native.Fp], one: _native.Fp) -> list[int] | None:
        residues = []
        try:
            for value in self._as_list(self._function(*point)):
                residue = None if isinstance(value, bool | float) else one.residue_of(value)
                if residue is None:
                    raise _nonsense(value)
                residues.append(residue)
        except ZeroDivisionError:
            return None
        return residues


class _Batched(_BlackBox):
    def _answer(self, prime: int, count: int, columns: list[list[int]]) -> Rows:
        try:
            answers = self._function(prime, _points(count, columns))
        except ZeroDivisionError:
            if count == 1:
                return [None]
            # Halving the batch finds the points that are to blame.
            half = count // 2
            first = self._answer(prime, half, [column[:half] for column in columns])
            return [*first, *self._answer(prime, count - half, [column[half:] for column in columns])]
        rows = answers.tolist() if hasattr(answers, "tolist") else answers
        if not isinstance(rows, list | tuple) or len(rows) != count:
            raise BlackBoxError(f"the function must return one value, or one row, for each of its {count} points")
        return [self._residues(row, prime) for row in rows]

    def _residues(self, row: Any, prime: int) -> list[int] | None:
        values: list[Any] = [None] if row is None else self._as_list(row)
        if any(value is None for value in values):
            return None
        for value in values:
            if isinstance(value, bool) or not hasattr(value, "__index__"):
                raise _nonsense(value)
        return [operator.index(value) % prime for value in values]


def _points(count: int, columns: list[list[int]]) -> Any:
    if importlib.util.find_spec("numpy") is None:
        return [[column[index] for column in columns] for index in range(count)]
    import numpy

    return numpy.array(columns, dtype=numpy.int64).reshape(len(columns), count).T
