"""The `evolvent` command."""

import os
import sys


def main() -> None:
    # The matrices here are small: threads would only slow them, and blur the last digits.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from evolvent.commands import run

    sys.exit(run())


if __name__ == "__main__":
    main()
