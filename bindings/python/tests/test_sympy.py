"""SymPy in and out, against SymPy's own slow routes."""

import os
import random
from fractions import Fraction

import pytest
import sympy
from sympy import Dummy, Eq, I, Matrix, Rational, Symbol, exp, sin, sqrt, symbols

import ratrec
import ratrec._polynomials

x, y, z, t = symbols("x y z t")
f = sympy.Function("f")
CASES = int(os.environ.get("RANDOM_EXPRESSIONS", 60))
ATOMS = [
    *(x, y, Symbol("x", positive=True), Dummy("x"), Symbol("n", integer=True)),
    *(Symbol(name) for name in ("a+b", "lambda", "I", "v0", "\\alpha_{1}", "", "__import__('os')")),
    *(sin(x), f(t), f(t).diff(t), sympy.pi, sympy.IndexedBase("A")[1], I),
]


def is_zero(expression):
    # SymPy's `cancel` can answer with an unevaluated `-1/4 + 1/4`.
    return sympy.cancel(sympy.together(expression)).doit() == 0


def random_tree(rng, atoms, depth):
    if depth == 0:
        return rng.choice(atoms) if rng.random() < 0.7 else Rational(rng.randint(-9, 9), rng.randint(1, 4))
    a, b = (random_tree(rng, atoms, rng.randrange(depth)) for _ in range(2))
    return rng.choice([a + b, a - b, a * b, a**2 + b, a if is_zero(b) else a / b])


@pytest.mark.parametrize("seed", range(CASES))
def test_random_expressions_agree_with_sympy(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, rng.sample(ATOMS, 3), 4)
    found = ratrec.cancel(tree, quiet=True)
    assert is_zero(found - tree)
    assert found.free_symbols <= tree.free_symbols
    if not tree.has(I):
        assert sympy.gcd(*sympy.fraction(sympy.together(found))).is_number
        assert is_zero(ratrec.factor(tree, quiet=True) - tree)


@pytest.mark.parametrize(
    "tree", [(x**2 - y**2) / (x - y), 1 / x + 1 / (y - x), x / 2 + y / 3, 0 * x, (1 + x + y) ** 3 / (2 * z - 2)]
)
def test_the_very_expression_that_sympy_gives(tree):
    assert ratrec.cancel(tree) == sympy.cancel(tree)
    assert ratrec.factor(tree) == sympy.factor(tree)


def test_powers_of_what_is_opaque():
    assert ratrec.cancel((exp(2 * x) - 1) / (exp(x) - 1)) == exp(x) + 1
    assert ratrec.cancel(x ** Rational(3, 2) / sqrt(x) + sqrt(2) * y) == x + sqrt(2) * y


def test_the_imaginary_unit():
    assert ratrec.cancel((x**2 + 1) / (x + I)) == x - I
    with pytest.raises(ratrec.SingularError):
        ratrec.inv(Matrix([[1, I], [I, -1]]))


def test_containers_keep_their_shape():
    one = (x + 1) / x - 1 / x
    given = [one, (2 * one, {"key": Fraction(1, 2)}), sympy.ImmutableMatrix([[one, x]]), Eq(y, one), []]
    assert ratrec.cancel(given) == [1, (2, {"key": Rational(1, 2)}), sympy.ImmutableMatrix([[1, x]]), Eq(y, 1), []]


def test_partial_fractions():
    tree = (x + y) / ((x - 1) ** 2 * (x + 2))
    found = ratrec.apart(tree, x)
    assert len(found.args) == 3 and sympy.cancel(found - tree) == 0
    assert sympy.cancel(ratrec.apart(tree) - tree) == 0
    assert ratrec.apart(1 / y, x) == 1 / y


def test_series():
    assert ratrec.cancel(1 / (t * (1 - x * t)), series={t: 1}) == 1 / t + x + x**2 * t


def test_matrices():
    matrix = Matrix(3, 3, lambda i, j: 1 / (x + i + j * y))
    point = {x: 2, y: 7}
    assert ratrec.det(matrix).subs(point) == matrix.subs(point).det()
    assert ratrec.inv(matrix).subs(point) == matrix.subs(point).inv()
    assert ratrec.det([[x, y], [2 * x, 2 * y]]) == 0
    assert ratrec.det(Matrix(0, 0, [])) == 1


@pytest.mark.filterwarnings("ignore::ratrec.Remark")
def test_systems():
    assert ratrec.linsolve([Eq(t * x + y, 1), x - y], [x, y]) == {x: 1 / (t + 1), y: 1 / (t + 1)}
    assert ratrec.linsolve([x + t * y], [x, y, z]) == {x: -t * y, y: y, z: z}
    assert ratrec.linsolve([f(t) * sin(t) - 1], [f(t)]) == {f(t): 1 / sin(t)}
    assert ratrec.linsolve(Matrix([[1, 1], [1, -1]]) * Matrix([x, y]) - Matrix([2, 0]), [x, y]) == {x: 1, y: 1}


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ratrec.inv(Matrix([[x, y], [2 * x, 2 * y]])), ratrec.SingularError, "singular"),
        (lambda: ratrec.det(Matrix([[x, y]])), ratrec.InputError, "not square"),
        (lambda: ratrec.linsolve([x + y - 1, x + y - t], [x, y]), ratrec.SingularError, "inconsistent"),
        (lambda: ratrec.linsolve([x * y - 1], [x, y]), ratrec.InputError, "not linear"),
        (lambda: ratrec.linsolve([x + sin(x)], [x]), ratrec.InputError, r"inside sin\(x\)"),
        (lambda: ratrec.linsolve([x == 1], [x]), ratrec.InputError, "Eq"),
        (lambda: ratrec.cancel(0.5 * x), ratrec.InexactError, "float"),
        (lambda: ratrec.cancel(x**0.5), ratrec.InexactError, "float"),
        (lambda: ratrec.cancel(1 / ((x + 1) ** 2 - x**2 - 2 * x - 1)), ZeroDivisionError, "zero"),
        (lambda: ratrec.cancel(x * Symbol("A", commutative=False)), ratrec.InputError, "commute"),
        (lambda: ratrec.cancel(None), ratrec.InputError, "NoneType"),
        (lambda: ratrec.cancel(x**50 + x, max_degree=10), ratrec.LimitError, "max_degree"),
        (lambda: ratrec.cancel(x, colour=1), ratrec.InputError, "colour"),
    ],
)
def test_faults_are_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_deep_shared_and_wide_trees():
    deep = x
    for _ in range(10_000):
        deep = sympy.Add(sympy.Mul(-1, deep, evaluate=False), y, evaluate=False)
    assert ratrec.cancel(deep) == x
    shared = x
    for _ in range(200):
        shared = sympy.Add(shared, shared, evaluate=False)
    assert ratrec.cancel(shared) == 2**200 * x
    wide = sympy.Add(*(sympy.Mul(k, x, evaluate=False) for k in range(100_000)), evaluate=False)
    assert ratrec.cancel(wide) == 4_999_950_000 * x


def test_long_sums_are_in_sympys_own_order():
    assert ratrec._polynomials._is_order_known()
    tree = (1 - x + 2 * y - Symbol("x", positive=True) + z**11) ** 5
    assert ratrec.cancel(tree).args == sympy.expand(tree).args
