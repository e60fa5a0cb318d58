"""Callbacks, and how a run behaves in the interpreter."""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from fractions import Fraction

import numpy
import pytest

import ratrec
from ratrec import Function


def test_ordinary_operators():
    found = ratrec.reconstruct(lambda x, y: [sum(x**k for k in range(3)), Fraction(1, 3) - 10**30 / y**-2, 5], "x y")
    assert found == [Function("1+x+x^2"), Function("1/3-10^30*y^2"), 5]


def test_a_division_by_zero_fails_only_its_point():
    assert ratrec.reconstruct(lambda x: 1 / x if int(x) % 5 else 1 / 0, ["x"]) == Function("1/x")
    with pytest.raises(ratrec.UndefinedError):
        ratrec.reconstruct(lambda x: 1 / (x - x), ["x"])


def test_an_exception_comes_back_with_its_traceback():
    calls = iter(range(5))

    def tires(x):
        return x**20 + {k: 0 for k in range(4)}[next(calls)]

    with pytest.raises(KeyError) as caught:
        ratrec.reconstruct(tires, ["x"])
    assert traceback.extract_tb(caught.tb)[-1].name == "tires"


@pytest.mark.parametrize(
    ("callback", "error"),
    [
        (lambda x: None, ratrec.BlackBoxError),
        (lambda x: "x", ratrec.BlackBoxError),
        (lambda x: [x] * (1 + int(x) % 2), ratrec.BlackBoxError),
        (lambda x: 0.5, ratrec.InexactError),
        (lambda x: 1 / 2 * x, ratrec.InexactError),
        (lambda x: x**0.5, ratrec.InexactError),
        (lambda x: int(x) // 7, ratrec.Error),
    ],
)
def test_nonsense_is_refused(callback, error):
    with pytest.raises(error):
        ratrec.reconstruct(callback, ["x"], max_degree=100, max_primes=20)


def test_batches():
    def product_and_difference(p, points):
        x, y = points.T
        return numpy.stack([x * y % p * 10**9, x - y], axis=1)

    assert ratrec.reconstruct_batched(product_and_difference, ["x", "y"]) == [Function("10^9*x*y"), Function("x-y")]
    masked = ratrec.reconstruct_batched(lambda p, x: numpy.ma.masked_where(x[:, 0] % 9 == 0, x[:, 0]), ["x"])
    assert masked == Function("x")
    with pytest.raises(ratrec.BlackBoxError, match="for each"):
        ratrec.reconstruct_batched(lambda p, points: [1], ["x"])
    with pytest.raises(ratrec.InexactError):
        ratrec.reconstruct_batched(lambda p, points: points[:, 0] / 2, ["x"])


def test_a_checkpoint_resumes_and_knows_its_problem(tmp_path):
    calls = []

    def counted(x):
        calls.append(x)
        return (x + 1) ** 30

    first = ratrec.reconstruct(counted, ["x"], checkpoint=tmp_path)
    calls.clear()
    with pytest.warns(ratrec.Remark, match="resuming"):
        assert ratrec.reconstruct(counted, ["x"], checkpoint=tmp_path) == first
    assert len(calls) < 5
    with pytest.raises(ratrec.InputError, match="another problem"):
        ratrec.reconstruct(lambda x: x, ["x"], checkpoint=tmp_path)


def test_other_threads_run_and_ctrl_c_ends_a_run():
    # A shell starts its background jobs with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can fire only because the run has released the interpreter.
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ratrec.cancel("(1+a+b+c+d+e+f+g)^60+a", max_probes=10**7)
    assert ratrec.cancel("x/x") == 1


def test_progress_is_shown_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("ratrec._waiting._SILENCE", 0)
    monkeypatch.setattr("ratrec._waiting._TICK", 0)
    ratrec.reconstruct(lambda x: time.sleep(0.001) or x**3, ["x"])
    assert "probes" in capsys.readouterr().err


def test_a_forked_child_works():
    texts = ["(1+x+y+z)^40", "1/x + 1/y"]
    expected = [str(ratrec.cancel(text)) for text in texts]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert [str(found) for found in pool.map_async(ratrec.cancel, texts).get(120)] == expected
