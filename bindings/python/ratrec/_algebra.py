"""SymPy's slow algebra, done by reconstruction. Strings need no SymPy, and give `Function`s."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _native, _options
from ._errors import InexactError, InputError
from ._function import Function, all_of
from ._waiting import results_of

if TYPE_CHECKING:
    from ._from_sympy import Reader

_Start = Callable[[_native.Job, _native.Program, list[int]], _native.Run]


def cancel(expression: Any, **options: Any) -> Any:
    """One quotient in lowest terms, for an expression or for each in a list, dictionary or matrix.

    >>> print(cancel("(x^2 - y^2)/(x - y)"))
    x+y
    """
    if isinstance(expression, str):
        return _of_text(_options.job(options).simplify_text(expression), options)
    return _each(expression, _native.Job.simplify, options)


def factor(expression: Any, **options: Any) -> Any:
    """The irreducible factors over Q of numerator and denominator.

    >>> print(factor("x^2 - y^2"))
    (x-y)*(x+y)
    """
    if isinstance(expression, str):
        return _of_text(_options.job(options).factor_text(expression), options)
    return _each(expression, _native.Job.factor, options, has_imaginary_unit=False)


def apart(expression: Any, *variables: Any, **options: Any) -> Any:
    """Partial fractions in the first variable, their coefficients in the second, and so on. With no variable,
    those are chosen that give a short result.
    """
    return cancel(expression, apart=variables or "auto", **options)


def det(matrix: Any, **options: Any) -> Any:
    """The determinant of a SymPy matrix, or of a list of rows."""
    entries, _ = _square(matrix)
    return _compute(entries, _native.Job.determinant, options)[0]


def inv(matrix: Any, **options: Any) -> Any:
    """The inverse, as a SymPy matrix, or as rows of `Function`s if the entries are strings."""
    entries, size = _square(matrix)
    inverse = _compute(entries, _native.Job.inverse, options)
    if _is_text(entries):
        return [inverse[row * size : (row + 1) * size] for row in range(size)]
    import sympy

    return (type(matrix) if isinstance(matrix, sympy.MatrixBase) else sympy.Matrix)(size, size, inverse)


def linsolve(equations: Iterable[Any], unknowns: Iterable[Any], **options: Any) -> dict[Any, Any]:
    """Each unknown's value. An equation is an `Eq`, an expression that is zero, or a string with `=`. An
    unknown that the equations leave free is its own value, and later unknowns are left free first.

    >>> linsolve(["a*x + y = 1", "x = y"], ["x", "y"])["x"]
    Function('(1)/(1+a)')
    """
    sides = [_difference(equation) for equation in _listed(equations, ";")]
    wanted = _listed(unknowns, ",")
    if _is_text(sides):
        names = [str(unknown) for unknown in wanted]
        solution = _compute(sides, lambda job, program, roots: job.solve(program, roots, names), options)
        return dict(zip(wanted, solution, strict=True))

    reader = _reader()
    roots = [reader.read(side) for side in sides]
    _check_unknowns(wanted, reader.objects.values())
    names = [reader.name_of(unknown) for unknown in wanted]
    parameters = [name for name in reader.variables() if name not in names]
    run = _job_of(reader, parameters, options).solve(reader.program, roots, names)
    return dict(zip(wanted, _expressions(run, reader, options), strict=True))


def _listed(items: Any, separator: str) -> list[Any]:
    if isinstance(items, str):
        return [item.strip() for item in items.split(separator) if item.strip()]
    return list(items) if isinstance(items, Iterable) or hasattr(items, "tolist") else [items]


def _difference(equation: Any) -> Any:
    """What an equation says is zero."""
    if isinstance(equation, str):
        left, _, right = equation.replace("==", "=").partition("=")
        return f"({left})-({right or 0})"
    import sympy

    if isinstance(equation, bool):
        raise InputError("`==` compares at once and gives no equation; write Eq(a, b) or a - b")
    if equation is sympy.true or equation is sympy.false:
        return int(equation is sympy.false)
    if isinstance(equation, sympy.Equality):
        return sympy.Add(equation.lhs, sympy.Mul(-1, equation.rhs, evaluate=False), evaluate=False)
    return equation


def _check_unknowns(unknowns: list[Any], atoms: Iterable[Any]) -> None:
    for unknown in unknowns:
        if not getattr(unknown, "_diff_wrt", False):
            raise InputError(f"{unknown!r} cannot be an unknown; give a SymPy symbol, or something like f(t)")
    wanted = set(unknowns)
    if len(wanted) < len(unknowns):
        raise InputError("an unknown is listed twice")
    for atom in atoms:
        if not atom.is_Symbol and atom not in wanted and atom.has(*unknowns):
            raise InputError(f"the equations are not linear: an unknown stands inside {atom}")


def _square(matrix: Any) -> tuple[list[Any], int]:
    """The entries row by row, and the size."""
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if not isinstance(rows, list | tuple) or not all(isinstance(row, list | tuple) for row in rows):
        raise InputError("expected a matrix, or a list of rows")
    for row in rows:
        if len(row) != len(rows):
            raise InputError(f"the matrix is not square: it has {len(rows)} rows, and one of {len(row)} entries")
    return [entry for row in rows for entry in row], len(rows)


def _of_text(run: _native.Run, options: Mapping[str, Any]) -> Function | list[Function]:
    functions = all_of(results_of(run, options))
    return functions[0] if len(functions) == 1 else functions


def _each(container: Any, start: _Start, options: Mapping[str, Any], has_imaginary_unit: bool = True) -> Any:
    """One run for all expressions in a container, and the same container with the results."""
    leaves: list[Any] = []

    def collect(leaf: Any) -> Any:
        leaves.append(leaf)
        return leaf

    _map_leaves(container, collect, is_rebuilt=False)
    results: Iterator[Any] = iter(_compute(leaves, start, options, has_imaginary_unit) if leaves else [])
    return _map_leaves(container, lambda _: next(results), is_rebuilt=True)


def _map_leaves(item: Any, change: Callable[[Any], Any], is_rebuilt: bool) -> Any:
    def changed(children: Iterable[Any]) -> list[Any]:
        return [_map_leaves(child, change, is_rebuilt) for child in children]

    if isinstance(item, dict):
        return dict(zip(item, changed(item.values()), strict=True))
    if isinstance(item, list | tuple):
        return changed(item) if isinstance(item, list) else tuple(changed(item))
    if sympy := sys.modules.get("sympy"):
        if isinstance(item, sympy.MatrixBase):
            entries = changed(item[row, column] for row in range(item.rows) for column in range(item.cols))
            return type(item)(item.rows, item.cols, entries) if is_rebuilt else item
        if isinstance(item, sympy.Rel | sympy.Tuple):
            sides = changed(item.args)
            return item.func(*sides) if is_rebuilt else item
    return change(item)


def _is_text(leaves: Sequence[Any]) -> bool:
    return any(isinstance(leaf, str | Function) for leaf in leaves)


def _compute(
    leaves: Sequence[Any], start: _Start, options: Mapping[str, Any], has_imaginary_unit: bool = True
) -> list[Any]:
    if _is_text(leaves):
        program = _native.Program()
        roots = [_read_text(program, leaf) for leaf in leaves]
        return all_of(results_of(start(_options.job(options), program, roots), options))
    reader = _reader(has_imaginary_unit)
    roots = [reader.read(leaf) for leaf in leaves]
    return _expressions(start(_job_of(reader, reader.variables(), options), reader.program, roots), reader, options)


def _read_text(program: _native.Program, leaf: Any) -> int:
    if isinstance(leaf, str | Function):
        return program.text(str(leaf))
    if isinstance(leaf, int | Fraction):
        return program.number(leaf.numerator, leaf.denominator)
    if isinstance(leaf, float):
        raise InexactError(f"the float {leaf} is not exact; give it as a string or a Fraction")
    raise InputError(f"strings cannot be mixed with {type(leaf).__name__}")


def _reader(has_imaginary_unit: bool = True) -> Reader:
    from ._from_sympy import Reader

    return Reader(has_imaginary_unit)


def _job_of(reader: Reader, variables: list[str], options: Mapping[str, Any]) -> _native.Job:
    def name_of(variable: Any) -> str:
        found = [name for name, atom in reader.objects.items() if _is_called(atom, variable)]
        if len(found) != 1 and variable != "auto":
            raise InputError(f"{variable} is not just one of the variables that occur")
        return found[0] if found else "auto"

    if options.get("set"):
        raise InputError("the option set is for strings; substitute in a SymPy expression with its subs")
    if isinstance(options.get("apart"), list | tuple):
        # A function is its own partial fraction in a variable that it does not have.
        atoms = reader.objects.values()
        occurring = [v for v in options["apart"] if any(_is_called(atom, v) for atom in atoms)]
        options = {**options, "apart": occurring or None}
    return _options.job(options, variables, name_of)


def _expressions(run: _native.Run, reader: Reader, options: Mapping[str, Any]) -> list[Any]:
    from ._to_sympy import Writer

    results = results_of(run, options)
    writer = Writer(results.variables, reader.objects)
    return [writer.expression(results.summands(index)) for index in range(len(results.names))]


def _is_called(atom: Any, variable: Any) -> bool:
    return bool(variable == (str(atom) if isinstance(variable, str) else atom))
