"""Gcds and factors in several variables, beside FLINT (python-flint). Fails if any differ.

    cargo build --release -p ratrec-factor --example stopwatch
    python3 bench-suite/peers/flint_factors.py --random 3000
    python3 bench-suite/peers/flint_factors.py RESULTS.txt...

A file is the output of `ratrec reconstruct` or `ratrec solve`, as text. Its distinct
denominators are factored, and the run fails if that takes over three times FLINT's time. Both
sides are timed inside their process, without reading and printing. ratrec's time is by the clock,
so the machine must be idle.
"""

import argparse
import random
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import flint

# python-flint has no common type for polynomials over Z and over Zp.
Polynomial = Any
Powers = list[tuple[Polynomial, int]]

MOST_RATIO = 3.0
MODULI = [0, 0, 0, 0, 0, 0, 2, 3, 7, 251, 65537, 2**31 - 1, 2**50 - 27, 2**63 - 25]


@dataclass
class Problem:
    """One polynomial to factor, or two for a gcd."""

    modulus: int
    operands: list[Polynomial]

    def line(self) -> str:
        texts = [
            " ".join(f"{c} {' '.join(map(str, exponents))}" for exponents, c in operand.terms())
            for operand in self.operands
        ]
        return "; ".join([f"{self.modulus} {self.operands[0].context().nvars()}", *texts])

    def solve(self) -> Powers | None:
        if len(self.operands) == 2:
            gcd = self.operands[0].gcd(self.operands[1])
            return [(gcd if self.modulus else gcd.primitive()[1], 1)]
        try:
            return list(self.operands[0].factor()[1])
        except OverflowError:
            # python-flint 0.9 finds the factors, but may fail to sort long coefficients.
            return None

    def is_split_by(self, powers: Powers) -> bool:
        """Whether these are distinct, irreducible for FLINT, and multiply to the polynomial."""
        whole = self.operands[0]
        product = whole**0
        for factor, multiplicity in powers:
            product *= factor**multiplicity
        return (
            product * whole.leading_coefficient() == whole * product.leading_coefficient()
            and len({str(factor) for factor, _ in powers}) == len(powers)
            and all(factor.factor()[1] == [(factor, 1)] for factor, _ in powers)
        )

    def parse(self, power: str) -> tuple[Polynomial, int]:
        context = self.operands[0].context()
        multiplicity, *numbers = map(int, power.split())
        width = context.nvars() + 1
        terms = [numbers[start : start + width] for start in range(0, len(numbers), width)]
        return context.from_dict({tuple(term[1:]): term[0] for term in terms}), multiplicity


def ring(modulus: int, variables: int) -> Any:
    """With this order of terms, FLINT's normal form is ratrec's."""
    if modulus:
        return flint.nmod_mpoly_ctx.get(("x", variables), modulus=modulus, ordering="deglex")
    return flint.fmpz_mpoly_ctx.get(("x", variables), ordering="deglex")


def random_factor(context: Any, modulus: int) -> Polynomial:
    """A few terms in some of the variables; now and then a norm, which splits in an extension."""
    used = random.sample(context.gens(), random.randint(1, context.nvars()))
    size = 2 ** random.choice([1, 2, 4, 4, 8, 30, 90])

    def some_terms(count: int, degree: int) -> Polynomial:
        total = context.constant(0)
        for _ in range(count):
            coefficient = random.randint(-size, size)
            term = context.constant(coefficient % modulus if modulus else coefficient)
            for _ in range(random.randint(0, degree)):
                term *= random.choice(used)
            total += term
        return total

    if random.random() < 0.15:
        power = random.choice([2, 2, 3, 4])
        return some_terms(2, 1) ** power + random.randint(1, 3) * some_terms(2, 2) ** power
    return some_terms(random.randint(2, 7), random.choice([1, 2, 3, 5]))


def random_problem() -> Problem:
    modulus = random.choice(MODULI)
    context = ring(modulus, random.randint(2, 8))

    def product(most_factors: int, most_terms: int) -> Polynomial:
        result = context.constant(1)
        for _ in range(random.randint(1, most_factors)):
            longer = result * random_factor(context, modulus) ** random.choice([1, 1, 1, 2, 3])
            if 0 < len(longer) <= most_terms:
                result = longer
        return result

    if random.random() < 0.25:
        common = product(3, 100)
        shared = random_factor(context, modulus) ** 2 + 1 or context.constant(1)
        return Problem(modulus, [common * product(2, 40), common * shared * product(2, 20)])
    return Problem(modulus, [product(6, 3000)])


def denominators(path: Path, most: int) -> list[Problem]:
    """An even sample of the distinct denominators."""
    distinct = list(dict.fromkeys(re.findall(r"\)/\(([^()]*)\)", path.read_text())))
    sample = distinct[:: 1 + len(distinct) // most]
    names = sorted(set(re.findall(r"[A-Za-z]\w*", " ".join(sample))))

    def term(text: str) -> tuple[tuple[int, ...], int]:
        powers = dict(re.findall(r"([A-Za-z]\w*)\^?(\d*)", text))
        exponents = tuple(int(powers.get(name, 0) or name in powers) for name in names)
        coefficient = re.split(r"\*?[A-Za-z]", text)[0]
        return exponents, int(coefficient if coefficient[-1:].isdigit() else coefficient + "1")

    tables = [dict(map(term, re.findall(r"[-+]?[^-+]+", text))) for text in sample]
    return [Problem(0, [ring(0, len(names)).from_dict(table)]) for table in tables]


def compare(name: str, problems: list[Problem], stopwatch: str, runs: int) -> float:
    """Prints both times, and returns their ratio."""
    text = "\n".join(problem.line() for problem in problems)
    answers = subprocess.check_output([stopwatch, str(runs)], input=text, text=True).splitlines()
    ours = 0.0
    theirs = 0.0
    for problem, answer in zip(problems, answers, strict=True):
        times = []
        for _ in range(runs):
            start = time.process_time()
            wanted = problem.solve()
            times.append(time.process_time() - start)
        seconds, *powers = answer.split(";")
        found = [problem.parse(power) for power in powers]
        if wanted is None:
            agrees = problem.is_split_by(found)
        else:
            agrees = len(found) == len(wanted) and all(power in found for power in wanted)
        if not agrees:
            sys.exit(f"{problem.line()}\nratrec: {found}\nFLINT: {wanted}")
        ours += float(seconds)
        theirs += min(times)
    print(f"{name}: {len(problems)} agree; ratrec {ours:.4f} s, FLINT {theirs:.4f} s")
    return ours / theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="*", type=Path)
    parser.add_argument("--random", type=int, default=0, help="the number of random problems")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--most", type=int, default=300, help="denominators taken from a file")
    parser.add_argument("--stopwatch", default="target/release/examples/stopwatch")
    arguments = parser.parse_args()
    random.seed(arguments.seed)
    problems = [random_problem() for _ in range(arguments.random)]
    for modulus in sorted({problem.modulus for problem in problems}):
        chosen = [problem for problem in problems if problem.modulus == modulus]
        compare(f"modulo {modulus}" if modulus else "over Q", chosen, arguments.stopwatch, 1)
    ratios = [
        compare(path.stem, denominators(path, arguments.most), arguments.stopwatch, 3) for path in arguments.results
    ]
    if max(ratios, default=0) > MOST_RATIO:
        sys.exit(f"ratrec took {max(ratios):.1f} times FLINT's time")


if __name__ == "__main__":
    main()
