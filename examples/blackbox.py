#!/usr/bin/env python3
"""A black box for `ratrec reconstruct --exec 'python3 blackbox.py' --vars x,y`."""

import sys


def evaluate(p: int, x: int, y: int) -> list[int]:
    return [(3 + 2 * x + 4 * y) * pow(1 + 7 * x * y, -1, p) % p, (x - y) ** 3 % p]


for line in sys.stdin:
    try:
        print(*evaluate(*map(int, line.split())), flush=True)
    except ValueError:  # pow found no inverse: a pole
        print("?", flush=True)
