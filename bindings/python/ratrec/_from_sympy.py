"""SymPy's expression trees as a program, without recursion and with shared subtrees kept shared."""

from fractions import Fraction
from typing import Any

import sympy
from sympy.core.exprtools import decompose_power

from . import _native
from ._errors import InexactError, InputError, UndefinedError

_IMAGINARY = "I"
_LARGEST_EXPONENT = 2**63 - 1
#: SymPy orders up to this many symbols quickly enough for its own sign convention to be worth following.
_MOST_ORDERED = 50


class Reader:
    """Names mean nothing here: each distinct symbol or opaque subtree becomes a variable `v0`, `v1`, …."""

    def __init__(self, has_imaginary_unit: bool = True) -> None:
        self.program = _native.Program()
        #: The caller's object for each variable.
        self.objects: dict[str, Any] = {}
        self._has_imaginary_unit = has_imaginary_unit
        self._variables: dict[Any, tuple[str, int]] = {}
        #: Steps by the `id` of their tree, since hashing and comparing trees recurse. The tree is kept too, so
        #: that its `id` stays its own.
        self._steps: dict[int, tuple[int, Any]] = {}

    def name_of(self, atom: Any) -> str:
        return self._variable(atom)[0]

    def variables(self) -> list[str]:
        """Symbols in SymPy's order, and then what is opaque. The imaginary unit is not among them."""
        symbols = [atom for atom in self._variables if atom.is_Symbol]
        if 1 < len(symbols) <= _MOST_ORDERED:
            symbols = list(sympy.Poly(sympy.Add(*symbols)).gens)
        names = [self.name_of(atom) for atom in dict.fromkeys([*symbols, *self._variables])]
        return [name for name in names if name != _IMAGINARY]

    def read(self, value: Any) -> int:
        """The step that computes a SymPy expression, an integer or a fraction."""
        root = as_expression(value)
        pending = [root]
        while pending:
            tree = pending[-1]
            if id(tree) in self._steps:
                pending.pop()
            elif missing := [child for child in _operands(tree) if id(child) not in self._steps]:
                pending += missing
            else:
                self._steps[id(tree)] = (self._step(tree), tree)
        return self._steps[id(root)][0]

    def _step(self, tree: Any) -> int:
        """Adds the step for a tree whose operands have theirs."""
        operands = [self._steps[id(child)][0] for child in _operands(tree)]
        if tree.is_Add:
            return self.program.sum(operands)
        if tree.is_Mul:
            return self.program.product(operands)
        if operands:
            return self._power(operands[0], int(tree.exp))
        if tree.is_Rational:
            return self.program.number(int(tree.p), int(tree.q))
        _check_atom(tree)
        # `x**(3/2)` is the cube of `sqrt(x)`, and `exp(2*t)` the square of `exp(t)`.
        atom, exponent = (tree, 1) if tree.is_Symbol else decompose_power(tree)
        return self._power(self._variable(atom)[1], int(exponent))

    def _power(self, base: int, exponent: int) -> int:
        if abs(exponent) > _LARGEST_EXPONENT:
            raise InputError(f"an exponent of {exponent.bit_length()} bits is too large")
        return base if exponent == 1 else self.program.power(base, exponent)

    def _variable(self, atom: Any) -> tuple[str, int]:
        if atom not in self._variables:
            name = f"v{len(self._variables)}"
            if atom is sympy.I and self._has_imaginary_unit:
                name = self.program.imaginary = _IMAGINARY
            self._variables[atom] = (name, self.program.variable(name))
            self.objects[name] = atom
        return self._variables[atom]


def _operands(tree: Any) -> tuple[Any, ...]:
    if tree.is_Add or tree.is_Mul:
        return tuple(tree.args)
    return (tree.base,) if tree.is_Pow and tree.exp.is_Integer else ()


def _check_atom(tree: Any) -> None:
    if tree.is_Float or tree.is_Pow and tree.exp.is_Float:
        raise InexactError(f"{tree} has a float, which is not exact; write Rational(1, 2) for 0.5, or use nsimplify")
    if tree.is_Atom and tree in (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise UndefinedError(f"the expression holds {tree}")
    if not tree.is_commutative:
        raise InputError(f"{tree} does not commute, so the expression is no rational function")


def as_expression(value: Any) -> Any:
    """Never reads a string, as `sympify` would evaluate it."""
    if isinstance(value, Fraction):
        return sympy.Rational(value.numerator, value.denominator)
    if isinstance(value, sympy.Poly):
        return value.as_expr()
    try:
        expression = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"expected a SymPy expression or an exact number, not {type(value).__name__}")
    return expression
