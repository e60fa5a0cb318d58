"""Results as SymPy expressions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from . import _native
from ._errors import UndefinedError
from ._polynomials import builder


class Writer:
    """Builds what SymPy's own arithmetic would, but each polynomial only once."""

    def __init__(self, variables: Sequence[str], objects: Mapping[str, Any]) -> None:
        self._objects = objects
        # A constant may come with a variable that it does not use.
        bases = [objects[name] if name in objects else sympy.Dummy() for name in variables]
        self._builder = builder(bases)
        self._polynomials: dict[tuple[Any, ...], Any] = {}

    def expression(self, summands: list[_native._Summand]) -> Any:
        terms = []
        for monomial, products in summands:
            symbols = [self._objects[name] ** exponent for name, exponent in monomial]
            terms.append(sympy.Mul(*symbols, sympy.Add(*map(self._product, products))))
        return sympy.Add(*terms)

    def _product(self, product: list[tuple[_native._Terms, int]]) -> Any:
        """SymPy's convention is a positive first term in lexicographic order, in all but the numerator."""
        (numerator, _), *others = product
        sign = 1
        powers = []
        for terms, exponent in others:
            is_negative = max(terms)[1] < 0
            sign *= -1 if is_negative and exponent % 2 else 1
            base = self._polynomial(terms, -1 if is_negative else 1)
            if base == 0:
                raise UndefinedError("a denominator vanishes through a relation among opaque functions")
            powers.append(_power(base, exponent))
        factors = sympy.Mul(*powers[1:])
        rest = sympy.Mul(self._polynomial(numerator, sign), powers[0])
        if rest.is_Rational and factors.is_Add and rest not in (0, 1, -1):
            # Multiplying would distribute the number over the only factor.
            return sympy.Mul(rest, factors, evaluate=False)
        return sympy.Mul(rest, factors)

    def _polynomial(self, terms: _native._Terms, sign: int) -> Any:
        key = (sign, *terms)
        if key not in self._polynomials:
            signed = [(exponents, sign * above, below) for exponents, above, below in terms]
            self._polynomials[key] = self._builder(signed)
        return self._polynomials[key]


def _power(base: Any, exponent: int) -> Any:
    """Evaluating the power of a sum would change nothing, but would deduce facts about each of its terms."""
    is_settled = base.is_Add and exponent != 1 and not base.is_number
    return sympy.Pow(base, exponent, evaluate=False) if is_settled else base**exponent
