"""The `resolint` command."""

import signal
import sys

from . import _native
from ._call import embed


def main() -> int | None:
    # The command handles Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    embed()
    return _native.main(["resolint", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
