"""Where the process starts and ends."""

import gc
import os
import sys

COLLECT_AFTER = 50_000
"""New objects. Imports and parsed JSON make many and no garbage, so Python's default looks far too often."""


def main() -> None:
    if sys.getfilesystemencoding() == "ascii" and not sys.flags.utf8_mode:
        # In a bare C locale Python garbles every name that is not ASCII, and only a new start changes that.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    gc.set_threshold(COLLECT_AFTER)
    try:
        from hookbench.cli.main import run_process

        code = run_process()
    except KeyboardInterrupt:
        code = 130
    # Python would otherwise search all objects for cycles on its way out, which takes a tenth of an `eval`.
    gc.freeze()
    sys.exit(code)


if __name__ == "__main__":
    main()
