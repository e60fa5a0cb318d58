"""A checked result."""

from __future__ import annotations

import json
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from math import prod
from numbers import Rational
from typing import Any

from . import _native
from ._errors import InputError
from ._waiting import results_of

#: A polynomial: each term's coefficient, by its exponents in the order of the variables.
Terms = dict[tuple[int, ...], int]


class Function:
    """A rational function over Q. It prints as the command does, and is called with its variables' values.

    >>> f = Function("1/x + 1/y")
    >>> print(f, f(1, 2), f.variables)
    (x+y)/(x*y) 3/2 ('x', 'y')
    """

    def __init__(self, text: str) -> None:
        results = results_of(_native.Job([], None).simplify_text(text), {})
        if len(results.names) != 1:
            raise InputError("a Function is one expression; cancel() takes several")
        self._take(results, 0, {})

    def _take(self, results: _native.Results, index: int, objects: Mapping[str, Any]) -> None:
        self._results = results
        self._index = index
        #: The caller's own symbols, by name.
        self._objects = objects

    @classmethod
    def _of(cls, results: _native.Results, index: int, objects: Mapping[str, Any] | None = None) -> Any:
        function = cls.__new__(cls)
        function._take(results, index, objects or {})
        return function

    @cached_property
    def _summands(self) -> list[_native._Summand]:
        return self._results.summands(self._index)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The variables, and after them any collected symbols and variables of series."""
        symbols = (name for monomial, _ in self._summands for name, _ in monomial)
        return tuple(dict.fromkeys([*self._results.variables, *symbols]))

    @property
    def name(self) -> str | None:
        """Its label, if the input had one."""
        return self._results.names[self._index]

    @property
    def statistics(self) -> dict[str, Any] | None:
        """What `--stats` writes about the run that found it."""
        text = self._results.statistics
        return json.loads(text) if text else None

    @cached_property
    def _expanded(self) -> tuple[Terms, Terms]:
        """One quotient in lowest terms, whatever form the result is printed in."""
        summands = self._summands if self._is_expanded() else self._multiplied_out()
        numerator, denominator = ({e: c for e, c, _ in terms} for terms, _ in summands[0][1][0])
        return numerator, denominator

    def _is_expanded(self) -> bool:
        match self._summands:
            case [([], [[(above, _), (below, _)]])]:
                return all(divisor == 1 for _, _, divisor in above + below)
            case _:
                return False

    def _multiplied_out(self) -> list[_native._Summand]:
        program = _native.Program()
        variables = {name: program.variable(name) for name in self.variables}

        def polynomial(terms: _native._Terms) -> int:
            products = []
            for exponents, *fraction in terms:
                powers = [program.power(x, e) for x, e in zip(variables.values(), exponents, strict=False) if e]
                products.append(program.product([program.number(*fraction), *powers]))
            return program.sum(products)

        parts = []
        for monomial, products in self._summands:
            symbols = [program.power(variables[name], exponent) for name, exponent in monomial]
            for product in products:
                parts.append(program.product(symbols + [program.power(polynomial(t), e) for t, e in product]))
        modulus = [("modulus", str(self._results.modulus))] if self._results.modulus else []
        run = _native.Job(modulus, self.variables).simplify(program, [program.sum(parts)])
        return results_of(run, {"quiet": True}).summands(0)

    @property
    def numerator(self) -> Terms:
        """The expanded numerator's integer coefficients, by their exponents."""
        return dict(self._expanded[0])

    @property
    def denominator(self) -> Terms:
        """The same for the denominator."""
        return dict(self._expanded[1])

    def terms(self) -> tuple[Terms, Terms]:
        """The numerator and the denominator."""
        return self.numerator, self.denominator

    def __call__(self, /, *values: Any, **named: Any) -> Any:
        """The value at a point. Integers give a `Fraction`; floats, arrays and symbols give their own kind."""
        given = {**dict(zip(self.variables, values, strict=False)), **named}
        if len(values) + len(named) != len(self.variables) or given.keys() != set(self.variables):
            raise TypeError(f"this function takes one value for each of {', '.join(self.variables) or 'no variables'}")
        point = [_exact(given[name]) for name in self.variables]
        above, below = (
            sum(c * prod(x**e for x, e in zip(point, exponents, strict=True) if e) for exponents, c in side.items())
            for side in self._expanded
        )
        if self._results.modulus:
            return _native.elements(self._results.modulus, [1])[0] * above / below
        return _exact(above) / below

    def format(self, format: str) -> str:
        """The expression in one of the languages of `--format`."""
        if format == "json":
            return self._results.alone(self._index).document(format)
        return self._results.expression(self._index, format)

    def sympy(self) -> Any:
        """As a SymPy expression, in the form that it is printed in."""
        import sympy

        from ._to_sympy import Writer

        objects = {name: self._objects.get(name, sympy.Symbol(name)) for name in self.variables}
        return Writer(self._results.variables, objects).expression(self._summands)

    def flint(self) -> tuple[Any, Any]:
        """The numerator and the denominator as python-flint's `fmpz_mpoly`."""
        import flint

        # FLINT takes only ASCII names.
        names = tuple(name.encode("ascii", "backslashreplace").decode() for name in self.variables)
        context = flint.fmpz_mpoly_ctx.get(names, "lex")
        return context.from_dict(self._expanded[0]), context.from_dict(self._expanded[1])

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str:
        return f"${self.format('latex')}$"

    def __str__(self) -> str:
        return self.format("text")

    def __repr__(self) -> str:
        return f"Function({self.format('text')!r})"

    @cached_property
    def _key(self) -> object:
        """The same for equal functions, whatever the order of their variables. A constant is its own key."""
        above, below = (
            {tuple(sorted(p for p in zip(self.variables, e, strict=True) if p[1])): c for e, c in side.items()}
            for side in self._expanded
        )
        modulus = self._results.modulus
        if not modulus and {*above, *below} == {()}:
            return Fraction(above.get((), 0), below[()])
        first = below[min(below)]
        scale = pow(first, -1, modulus) if modulus else first // abs(first)
        return modulus, *(
            frozenset((monomial, c * scale % modulus if modulus else c * scale) for monomial, c in side.items())
            for side in (above, below)
        )

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Function):
            return self._key == other._key
        return self._key == other if isinstance(other, int | Fraction) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (Function, self.format("json"), 0, dict(self._objects))


def _restore(kind: type[Function], stored: str, index: int, objects: Mapping[str, Any]) -> Any:
    """Pickles name this function and hold a JSON result, so both must stay readable."""
    return kind._of(_native.Results.from_json(stored), index, objects)


def _exact(value: Any) -> Any:
    """An integer as a fraction, so that a division does not round it."""
    is_sympy = hasattr(value, "free_symbols")
    return (
        Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, Rational) and not is_sympy
        else value
    )


def all_of(results: _native.Results, objects: Mapping[str, Any] | None = None) -> list[Function]:
    return [Function._of(results, index, objects) for index in range(len(results.names))]
