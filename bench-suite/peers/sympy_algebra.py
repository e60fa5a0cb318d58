"""Times the Python package beside SymPy and python-flint, from SymPy expressions to SymPy expressions.

usage: sympy_algebra.py [SECONDS]

A peer gets that much processor time for each route (60 by default), and SymPy's best route counts. Each answer is
compared with ratrec's at a point.
"""

import random
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

import flint
import sympy
from sympy.core.cache import clear_cache
from sympy.polys.matrices import DomainMatrix

import ratrec

SYMBOLS = sympy.symbols("x y z")
POINT = dict(zip(SYMBOLS, map(sympy.Integer, (1009, 2003, 30011)), strict=True))
Route = Callable[[], Any]


def linear(rng: random.Random) -> Any:
    return rng.randint(1, 3) + sum(rng.randint(-2, 2) * symbol for symbol in SYMBOLS)


def sum_of_fractions(terms: int, poles: int) -> Any:
    rng = random.Random(terms)
    factors = [linear(rng) for _ in range(poles)]
    return sympy.Add(*(linear(rng) / sympy.Mul(*rng.choices(factors, k=3)) for _ in range(terms)))


def matrix_of_fractions(size: int, poles: int) -> Any:
    rng = random.Random(size)
    factors = [linear(rng) for _ in range(poles)]
    return sympy.Matrix(size, size, lambda _row, _column: linear(rng) / rng.choice(factors))


def flint_cancel(expression: Any) -> Any:
    """A gcd after each sum. The result stays in FLINT, as converting it would cost what it costs ratrec."""
    context = flint.fmpz_mpoly_ctx.get(tuple(map(str, SYMBOLS)), "lex")
    one = context.constant(1)

    def quotient(tree: Any) -> tuple[Any, Any]:
        if tree.is_Rational:
            return one * int(tree.p), one * int(tree.q)
        if tree.is_Symbol:
            return context.gen(SYMBOLS.index(tree)), one
        if tree.is_Pow:
            above, below = (side ** abs(int(tree.exp)) for side in quotient(tree.base))
            return (above, below) if tree.exp > 0 else (below, above)
        above, below = quotient(tree.args[0])
        for top, bottom in map(quotient, tree.args[1:]):
            above = above * bottom + top * below if tree.is_Add else above * top
            below = below * bottom
            common = above.gcd(below)
            above, below = above / common, below / common
        return above, below

    return quotient(expression)


def timed(route: Route, limit: float) -> tuple[float, Any]:
    """Processor seconds and the answer, which is `None` at the limit."""
    clear_cache()
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = time.process_time()
    try:
        answer = route()
    except TimeoutError:
        answer = None
    signal.setitimer(signal.ITIMER_PROF, 0)
    return time.process_time() - start, answer


def compare(name: str, ours: Route, routes: list[Route], in_flint: Route | None, limit: float) -> None:
    seconds, answer = timed(ours, 0)
    best, theirs = limit, None
    for route in routes:
        taken, found = timed(route, best)
        if found is not None:
            best, theirs = taken, found
    if theirs is not None and theirs.xreplace(POINT) != answer.xreplace(POINT):
        sys.exit(f"{name}: the answers differ")
    over = "over " * (theirs is None)
    flint_seconds = f"{timed(in_flint, limit)[0]:.3f}" if in_flint else ""
    print(f"| {name} | {seconds:.3f} | {over}{best:.3f} | {over}{best / seconds:.1f} | {flint_seconds} |", flush=True)


def compare_cancel(name: str, expression: Any, limit: float) -> None:
    field = sympy.ZZ.frac_field(*SYMBOLS)
    routes: list[Route] = [lambda: field.to_sympy(field.from_sympy(expression)), lambda: sympy.cancel(expression)]
    compare(name, lambda: ratrec.cancel(expression, threads=1), routes, lambda: flint_cancel(expression), limit)


def compare_matrix(size: int, poles: int, limit: float) -> None:
    matrix = matrix_of_fractions(size, poles)
    unknowns = sympy.Matrix(sympy.symbols(f"u:{size}"))
    ones = sympy.ones(size, 1)
    equations = matrix * unknowns - ones

    def fraction_free(right: Any) -> Any:
        _, cleared = DomainMatrix.from_Matrix(matrix.row_join(right)).clear_denoms_rowwise(convert=True)
        numerators, denominator = cleared[:, :size].solve_den(cleared[:, size:])
        return (numerators.to_field() / denominator).to_Matrix()

    def in_field(right: Any) -> Any:
        both = DomainMatrix.from_Matrix(matrix.row_join(right)).to_field()
        return both[:, :size].lu_solve(both[:, size:]).to_Matrix()

    def solved() -> Any:
        return sympy.Matrix(list(ratrec.linsolve(equations, unknowns, threads=1).values()))

    identity = sympy.eye(size)
    routes: list[Route] = [lambda: fraction_free(identity), lambda: in_field(identity)]
    compare(f"`inv`, {size} by {size}", lambda: ratrec.inv(matrix, threads=1), routes, None, limit)
    routes = [lambda: fraction_free(ones), lambda: in_field(ones)]
    compare(f"`linsolve`, {size} unknowns", solved, routes, None, limit)


def give_up(_signal: int, _frame: object) -> None:
    raise TimeoutError


def main(limit: float) -> None:
    signal.signal(signal.SIGPROF, give_up)
    ratrec.cancel(SYMBOLS[0])
    print("| call | ratrec, s | SymPy, s | × | python-flint, s |\n| --- | ---: | ---: | ---: | ---: |")
    compare_cancel(
        "`cancel`, (x³ − y³)/(x − y)", (SYMBOLS[0] ** 3 - SYMBOLS[1] ** 3) / (SYMBOLS[0] - SYMBOLS[1]), limit
    )
    compare_cancel("`cancel`, (1 + x + y + z)²⁰", (1 + sum(SYMBOLS)) ** 20, limit)
    compare_cancel("`cancel`, 200 fractions", sum_of_fractions(200, 8), limit)
    for size in (2, 4, 5):
        compare_matrix(size, 5, limit)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 60)
