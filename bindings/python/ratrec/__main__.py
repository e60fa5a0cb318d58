"""The `ratrec` command."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's own handler would only note a Ctrl-C for later.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["ratrec", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
