"""`ratrec factor` and `ratrec roots` beside PARI's `gp`, in one variable.

    python3 bench-suite/peers/pari_roots.py [--hard FOLDER] [NAME...]

It fails if results differ, or if ratrec takes over three times PARI's processor time plus 0.3 s.
Both read the same expanded text, and both times are of the whole process. FOLDER holds FLINT's
hard factoring set, the files `*_flint` of its sources: a length, and the coefficients from x^0 up.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

Factors = list[tuple[list[int], int]]

MOST_RATIO = 3.0
ALLOWANCE = 0.3
GP = ["gp", "-q", "-f", "-s", "1G", "-D", "nbthreads=1"]
SWINNERTON_DYER = "f=x;forprime(p=2,prime({}),f=polresultant(subst(f,x,x-y),y^2-p,y));f"
CASES = {
    "binomial": "x^5000-2",
    "unity": "x^5040-1",
    "trinomial": "x^1000-3*x+1",
    "inflated": "x^1200-7*x^400+5",
    "legendre": "pollegendre(320)",
    "chebyshev": "polchebyshev(320)",
    "laguerre": "pollaguerre(200)",
    "hermite": "polhermite(301)",
    "wilkinson": "prod(i=1,300,x-i)",
    "mignotte": "x^100-2*(101*x-1)^2",
    "mignotte256": "x^256-2*(5*x-1)^2",
    "repeated": "(x+1)^5000",
    "repeated3": "(x^2-2)^300*(3*x-1)^200*(x^3-x-1)^100",
    "S7": SWINNERTON_DYER.format(7),
    "S8": SWINNERTON_DYER.format(8),
}


def run(command: list[str], text: str, limit: int) -> tuple[str | None, float]:
    """The output, or None if the processor time ran out, and that time."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def set_limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    start = spent()
    done = subprocess.run(
        command,
        check=False,
        input=text,
        text=True,
        capture_output=True,
        preexec_fn=set_limit,
    )
    if done.returncode > 0 or "***" in done.stderr:
        sys.exit(f"{command[0]}: {done.stderr}")
    return (done.stdout if done.returncode == 0 else None), spent() - start


def our_factors(output: str) -> Factors:
    factors = []
    for factor in json.loads(output)["results"][0]["factors"]:
        terms = {term["exponents"][0]: int(term["coefficient"]) for term in factor["polynomial"]}
        factors.append(([terms.get(e, 0) for e in range(max(terms) + 1)], factor["exponent"]))
    return sorted(factors)


def agree(job: str, ours: str, theirs: str) -> bool:
    if job == "factor":
        return our_factors(ours) == sorted(tuple(json.loads(row)) for row in theirs.splitlines())
    found = [Fraction(root) for root in ours.replace(";", "").split()]
    wanted = [Fraction(root.replace(" ", "")) for root in theirs.splitlines()]
    # Half a unit of the twentieth place, and what PARI's 38 digits leave open.
    return len(found) == len(wanted) and all(
        abs(a - b) <= Fraction(1, 2 * 10**20) + abs(b) / 10**35 for a, b in zip(found, wanted, strict=True)
    )


def compare(name: str, job: str, path: Path, ratrec: str, limit: int) -> bool:
    """Prints one row, and says whether it meets the target."""
    scripts = {
        "factor": "F=factor(f);for(i=1,#F~,print([Vecrev(F[i,1]),F[i,2]]))",
        "roots": "r=polrootsreal(f);for(i=1,#r,print(r[i]))",
    }
    flags = ["--format", "json"] if job == "factor" else []
    theirs, their_time = run(GP, f'f=read("{path}");{scripts[job]}\n', limit)
    ours, our_time = run([ratrec, job, "-q", str(path), *flags], "", limit)
    if ours is None or theirs is None:
        verdict = "not compared" if theirs is None else "TOO SLOW"
    elif not agree(job, ours, theirs):
        verdict = "DIFFERENT"
    else:
        verdict = "agree" if our_time <= MOST_RATIO * their_time + ALLOWANCE else "TOO SLOW"
    times = [
        f"over {limit}" if output is None else f"{seconds:.2f}"
        for output, seconds in [(ours, our_time), (theirs, their_time)]
    ]
    print(f"| {name} | {job} | {times[0]} | {times[1]} | {verdict} |", flush=True)
    return verdict.islower()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the cases to run; by default all")
    parser.add_argument("--hard", type=Path, help="the folder of FLINT's hard factoring set")
    parser.add_argument("--jobs", nargs="+", default=["factor", "roots"])
    parser.add_argument("--limit", type=int, default=120, help="processor seconds for each run")
    parser.add_argument("--ratrec", default="target/release/ratrec")
    arguments = parser.parse_args()
    sys.set_int_max_str_digits(0)
    cases = dict(CASES)
    for source in sorted(arguments.hard.glob("*_flint")) if arguments.hard else []:
        coefficients = ",".join(source.read_text().split()[1:])
        cases[source.name.removesuffix("_flint")] = f"Polrev([{coefficients}])"
    print("| case | job | ratrec, s | PARI, s | results |\n| --- | --- | ---: | ---: | --- |")
    passed = []
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.names or cases:
            path = Path(folder) / name
            path.write_text(subprocess.check_output(GP, input=cases[name] + "\n", text=True))
            for job in arguments.jobs:
                passed.append(compare(name, job, path, arguments.ratrec, arguments.limit))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
