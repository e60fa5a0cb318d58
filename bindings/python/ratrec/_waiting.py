"""Waits for a run: answers its questions, shows its progress, and ends it on Ctrl-C."""

import sys
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from . import _native
from ._errors import Remark

#: Python sees a signal only between two waits.
_STEP = 0.1
#: A cancelled run gets this long to save its checkpoint. After that it is left to end by itself.
_GRACE = 0.5
#: A run shorter than this shows no progress, and a longer one shows it this often.
_SILENCE = 1.0
_TICK = 0.25

Rows = Sequence[Sequence[int] | None]
#: Takes a prime, a number of points and their coordinates by variable, and gives the values by point.
Answer = Callable[[int, int, list[list[int]]], Rows]


def results_of(
    run: _native.Run, options: Mapping[str, Any], answer: Answer | None = None, outputs: int = 0
) -> _native.Results:
    is_quiet = bool(options.get("quiet"))
    display = _Progress(is_shown=not is_quiet)
    try:
        has_ended = False
        while not has_ended:
            has_ended, question = run.wait(_STEP)
            if question and answer:
                run.tell(answer(*question), outputs)
            display.update(run)
    except BaseException:
        run.cancel()
        run.wait(_GRACE)
        raise
    finally:
        display.clear()
    for remark in [] if is_quiet else run.remarks():
        warnings.warn(remark, Remark, stacklevel=_depth_of_caller())
    return run.finish()


def _depth_of_caller() -> int:
    """The `stacklevel` that makes a warning point at the user's line."""
    frame = sys._getframe(1)
    depth = 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        depth += 1
    return depth


class _Progress:
    """One line that is rewritten in place, which terminals and notebooks both understand."""

    def __init__(self, is_shown: bool) -> None:
        is_terminal = getattr(sys.stderr, "isatty", bool)()
        self._is_shown = is_shown and (is_terminal or "ipykernel" in sys.modules)
        self._start = time.monotonic()
        self._due = self._start + _SILENCE
        self._width = 0

    def update(self, run: _native.Run) -> None:
        now = time.monotonic()
        if not self._is_shown or now < self._due:
            return
        self._due = now + _TICK
        line = f"ratrec, {now - self._start:.0f} s"
        if progress := run.progress():
            stage, finished, outputs, probes, left = progress
            line += f": {stage}, {finished}/{outputs} outputs, {probes} probes"
            line += f", about {left} to go" if left else ""
        self._write(line)

    def clear(self) -> None:
        if self._width:
            self._write("")

    def _write(self, line: str) -> None:
        print(f"\r{line:{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)
