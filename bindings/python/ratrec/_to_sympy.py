"""Results as SymPy expressions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cmp_to_key
from typing import Any

import sympy

from . import _native
from ._errors import UndefinedError


class Writer:
    """Builds what SymPy's own arithmetic would, but each power, monomial and polynomial only once."""

    def __init__(self, variables: Sequence[str], objects: Mapping[str, Any]) -> None:
        self._objects = objects
        # A constant may come with a variable that it does not use.
        self._bases = [objects[name] if name in objects else sympy.Dummy() for name in variables]
        #: Powers of distinct symbols never combine, so their products need none of SymPy's rewriting.
        self._is_plain = all(base.is_Symbol for base in self._bases)
        self._monomials: dict[tuple[int, ...], tuple[Any, ...]] = {}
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
            powers.append(base**exponent)
        factors = sympy.Mul(*powers[1:])
        rest = sympy.Mul(self._polynomial(numerator, sign), powers[0])
        if rest.is_Rational and factors.is_Add and rest not in (0, 1, -1):
            # Multiplying would distribute the number over the only factor.
            return sympy.Mul(rest, factors, evaluate=False)
        return sympy.Mul(rest, factors)

    def _polynomial(self, terms: _native._Terms, sign: int) -> Any:
        key = (sign, *terms)
        if key not in self._polynomials:
            products = [self._term(sympy.Rational(sign * above, below), e) for e, above, below in terms]
            self._polynomials[key] = sympy.Add(*products)
        return self._polynomials[key]

    def _term(self, coefficient: Any, exponents: tuple[int, ...]) -> Any:
        if exponents not in self._monomials:
            powers = [base**exponent for base, exponent in zip(self._bases, exponents, strict=True) if exponent]
            self._monomials[exponents] = tuple(sorted(powers, key=cmp_to_key(sympy.Basic.compare)))
        monomial = self._monomials[exponents]
        if not self._is_plain or not monomial:
            return sympy.Mul(coefficient, *monomial)
        # These are the arguments in the order that evaluating would give them.
        return sympy.Mul._from_args(monomial if coefficient is sympy.S.One else (coefficient, *monomial), True)
