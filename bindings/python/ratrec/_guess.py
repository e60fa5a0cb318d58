"""The formula behind exact values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any

from . import _options
from ._errors import InexactError, InputError
from ._function import Function, _restore, all_of
from ._waiting import results_of

#: The options that only `guess` has. The others are a job's.
_OWN = {"next", "at", "outliers", "interpolate", "explain", "columns", "sequence", "sideways", "decimal", "exact"}


class Guess(Function):
    """What `guess` found. As a `Function` it is the formula; for a recurrence, it is the generating function
    (named `gf`) or the rule's right side. It prints all that the command does, unless that is just the formula.
    """

    _next: tuple[Fraction, ...] = ()

    @property
    def comment(self) -> str | None:
        """The recurrence and its closed form, if the values follow one."""
        return self._results.comment

    @cached_property
    def values(self) -> dict[str, Fraction]:
        """The values that stand in the result, such as `f[6]`, by their labels."""
        others = all_of(self._results)[1:]
        return {str(other.name): other._key for other in others if isinstance(other._key, Fraction)}

    @property
    def next(self) -> list[Fraction]:
        """The further terms that the option `next` asked for."""
        return list(self._next)

    def __str__(self) -> str:
        if self.comment is None and len(self._results.names) == 1:
            return super().__str__()
        return self._results.document("text").rstrip()

    def __repr__(self) -> str:
        return f"<Guess {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (Guess, self._results.document("json"), 0, {}), {"_next": self._next}


def guess(values: Any, **options: Any) -> Guess:
    """The simplest formula or recurrence behind f(0), f(1), …, behind rows or a dictionary of nodes and values,
    or behind the text of a table.

    >>> found = guess([0, 1, 5, 14, 30, 55], next=1, quiet=True)
    >>> print(found(10), *found.next)
    385 91
    """
    own = {name: options.pop(name) for name in _OWN & options.keys()}
    if not isinstance(values, str):
        values = _table(values)
        own.setdefault("exact", True)
        own.setdefault("decimal", "point")
    if own.get("next") and own.get("at") is not None:
        raise InputError("give next or at, not both")
    if isinstance(own.get("at"), list):
        own["at"] = [",".join(map(str, node)) if isinstance(node, tuple) else node for node in own["at"]]
    run = _options.job(options).guess(values, _options.named(own))
    found: Guess = Guess._of(results_of(run, options), 0)
    if own.get("next"):
        found._next = tuple(found.values.values())[-own["next"] :]
    return found


def _table(values: Any) -> str:
    """One line for each value. Rows get a header, so that nothing about the layout is left to guess."""
    if isinstance(values, Mapping):
        values = [(*node, value) if isinstance(node, tuple) else (node, value) for node, value in values.items()]
    if not isinstance(values, Iterable):
        raise InputError(f"expected values, rows or a text, not {type(values).__name__}")
    rows = [list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row] for row in values]
    lines = ["\t".join(map(_cell, row)) for row in rows]
    count = len(rows[0]) - 1 if rows else 0
    names = ["x", "y", "z"][:count] if count <= 3 else [f"x{number + 1}" for number in range(count)]
    return "\n".join(["\t".join([*names, "value"]), *lines] if count > 0 else lines)


def _cell(number: Any) -> str:
    if isinstance(number, str):
        return number
    if isinstance(number, Decimal) or isinstance(number, float) and number.is_integer() and abs(number) < 2**53:
        number = Fraction(number)
    if not isinstance(number, Rational):
        raise InexactError(f"{number!r} is not an exact number; give an integer, a Fraction or a string")
    # `Decimal` prints integers of any length, which `str` refuses to.
    above, below = Decimal(int(number.numerator)), Decimal(int(number.denominator))
    return f"{above}" if below == 1 else f"{above}/{below}"
