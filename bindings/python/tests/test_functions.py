"""Strings in, `Function`s out."""

import pickle
import subprocess
import sys
from fractions import Fraction
from math import comb

import pytest
import sympy

import ratrec
from ratrec import Function


def test_values_and_terms():
    f = ratrec.cancel("1/x + y/2")
    assert (str(f), f.variables) == ("(2+x*y)/(2*x)", ("x", "y"))
    assert f(3, 1) == f(y=1, x=3) == Fraction(5, 6) and f(2.0, 1.0) == 1.0
    assert f.terms() == ({(0, 0): 2, (1, 1): 1}, {(1, 0): 2})
    assert f._repr_latex_() == r"$\frac{2+x y}{2 x}$"
    assert [str(side) for side in f.flint()] == ["x*y + 2", "2*x"]
    with pytest.raises(ZeroDivisionError):
        f(0, 1)
    with pytest.raises(TypeError, match="x, y"):
        f(1)


def test_every_form_of_a_function_is_equal():
    text = "(x+1)/((x-y)*(x+2)^2)"
    forms = [ratrec.cancel(text), ratrec.cancel(text, vars="y,x,z"), ratrec.factor(text), ratrec.apart(text, "x")]
    forms += [pickle.loads(pickle.dumps(form)) for form in forms]
    assert len(set(forms)) == 1 and len({str(form) for form in forms}) == 4
    assert forms[0] != Function("x") and Function("2/4") == Fraction(1, 2) and Function("x-x") == 0


def test_the_callers_symbols_come_back():
    r = sympy.Symbol("r", positive=True)
    f = ratrec.reconstruct(lambda r: 1 / r, [r])
    assert pickle.loads(pickle.dumps(f)).sympy() == 1 / r


def test_options_are_the_flags():
    assert str(ratrec.cancel("1/(d-4)", set={"d": "4-2*eps"}, series={"eps": 0})) == "eps^(-1)*((-1)/(2))"
    assert ratrec.cancel("x", seed=5).statistics["seed"] == 5
    assert ratrec.cancel("x/2", modulus=2**31 - 1)(4) == 2
    assert [f.name for f in ratrec.cancel("a = x; b = y")] == ["a", "b"]


def test_remarks_are_warnings_at_the_callers_line():
    with pytest.warns(ratrec.Remark, match="D") as caught:
        ratrec.cancel("d", set={"D": 4})
    assert caught[0].filename == __file__


def test_matrices_of_strings():
    assert ratrec.det([["a", "b"], ["c", 2]]) == Function("2*a-b*c")
    assert ratrec.inv([["a", 0], [0, "1/b"]]) == [[Function("1/a"), 0], [0, Function("b")]]


@pytest.mark.filterwarnings("ignore::ratrec.Remark")
def test_guess():
    squares = ratrec.guess([0, 1, 5, 14, 30, 55], next=2)
    assert squares == Function("x*(x+1)*(2*x+1)/6") and squares(10) == 385 and squares.next == [91, 140]
    assert ratrec.guess({n: Fraction(n, n + 1) for n in (1, 2, 3, 5, 9)}, vars="n") == Function("n/(n+1)")
    assert ratrec.guess([(x, y, x * y) for x in range(4) for y in range(4)]) == Function("x*y")
    catalan = [comb(2 * n, n) // (n + 1) for n in range(13)]
    assert ratrec.guess(catalan[:12], next=1).next == catalan[12:]
    with pytest.raises(ratrec.NoResultError):
        ratrec.guess([2, 3, 5, 7, 11, 13, 17, 19])
    with pytest.raises(ratrec.InexactError):
        ratrec.guess([0.1, 0.2, 0.1 + 0.2])


def test_nothing_optional_is_imported():
    script = "import ratrec, sys; ratrec.det([['x']]); ratrec.reconstruct(lambda x: x, 'x'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"sympy", "numpy", "flint"} & set(loaded)


def test_the_command():
    command = [sys.executable, "-m", "ratrec", "reconstruct", "-e"]
    assert subprocess.run([*command, "x^2/x"], capture_output=True, text=True).stdout == "x;\n"
    assert subprocess.run([*command, "(x"], capture_output=True).returncode == 2
