"""Long sums for SymPy, built several times faster than by its arithmetic.

Evaluating a sum collects like terms, and sorts them with a comparison written in Python. Our terms are distinct, so
only the order matters, and a key gives that. `Basic.compare` orders by class, then by the number of arguments, and then
by the arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cmp_to_key, partial
from itertools import product
from typing import Any

import sympy

from . import _native

Builder = Callable[["_native._Terms"], Any]
_Key = tuple[Any, ...]


def builder(bases: Sequence[Any]) -> Builder:
    """Powers of distinct symbols never combine. Anything else, such as `sqrt(2)`, needs SymPy's rewriting."""
    if all(type(base) is sympy.Symbol for base in bases) and _is_order_known():
        return _Presorted(bases).polynomial
    return partial(_evaluated, bases)


def _evaluated(bases: Sequence[Any], terms: _native._Terms) -> Any:
    def term(exponents: tuple[int, ...], above: int, below: int) -> Any:
        powers = (base**exponent for base, exponent in zip(bases, exponents, strict=True) if exponent)
        return sympy.Mul(sympy.Rational(above, below), *powers)

    return sympy.Add(*(term(*each) for each in terms))


@cache
def _is_order_known() -> bool:
    """The order is not a public promise of SymPy's, so it is tried once on terms of every kind."""
    bases = sympy.symbols("y x")
    numbers = [(1, 1), (-1, 1), (1, 2), (3, 1), (-12, 1), (2, 3), (-5, 2)]
    monomials = list(product([0, 1, 2, 10], repeat=2))
    samples = [[(e, *numbers[(i + shift) % 7]) for i, e in enumerate(monomials)] for shift in range(7)]
    try:
        return all(_Presorted(bases).polynomial(terms).args == _evaluated(bases, terms).args for terms in samples)
    except (AttributeError, KeyError, TypeError):
        return False


def _ranks(expressions: Sequence[Any]) -> dict[Any, int]:
    return {each: rank for rank, each in enumerate(sorted(expressions, key=cmp_to_key(sympy.Basic.compare)))}


@cache
def _class_ranks() -> dict[type, int]:
    x = sympy.Symbol("x")
    numbers = map(sympy.Rational, ("1", "-1", "1/2", "2", "2/3"))
    return {type(each): rank for each, rank in _ranks([*numbers, x, x**2, 2 * x]).items()}


class _Presorted:
    def __init__(self, symbols: Sequence[Any]) -> None:
        self._symbols = symbols
        self._symbol_ranks = _ranks(symbols)
        self._classes = _class_ranks()
        #: Each monomial's factors in order, and their keys.
        self._monomials: dict[tuple[int, ...], tuple[tuple[Any, ...], tuple[_Key, ...]]] = {}
        self._powers: dict[tuple[int, int], tuple[_Key, Any]] = {}

    def polynomial(self, terms: _native._Terms) -> Any:
        keyed = sorted((self._term(*term) for term in terms), key=lambda pair: pair[0])
        return sympy.Add._from_args([term for _, term in keyed], True)

    def _term(self, exponents: tuple[int, ...], above: int, below: int) -> tuple[_Key, Any]:
        factors, keys = self._monomials.get(exponents) or self._monomial(exponents)
        if above != 1 or below != 1 or not factors:
            number = sympy.Integer(above) if below == 1 else sympy.Rational(above, below)
            factors = (number, *factors)
            keys = ((self._classes[type(number)], above, below), *keys)
        if len(factors) == 1:
            return keys[0], factors[0]
        return (self._classes[sympy.Mul], len(keys), keys), sympy.Mul._from_args(factors, True)

    def _monomial(self, exponents: tuple[int, ...]) -> tuple[tuple[Any, ...], tuple[_Key, ...]]:
        powers = sorted(self._power(variable, exponent) for variable, exponent in enumerate(exponents) if exponent)
        self._monomials[exponents] = tuple(power for _, power in powers), tuple(key for key, _ in powers)
        return self._monomials[exponents]

    def _power(self, variable: int, exponent: int) -> tuple[_Key, Any]:
        if (variable, exponent) not in self._powers:
            symbol = self._symbols[variable]
            power = symbol**exponent
            key = (self._classes[type(power)], self._symbol_ranks[symbol], exponent)
            self._powers[variable, exponent] = key, power
        return self._powers[variable, exponent]
