"""Where the process starts and ends."""

import gc
import sys

COLLECT_AFTER = 50_000
"""New objects. Imports and parsed JSON make many and no garbage, so Python's default looks far too often."""


def main() -> None:
    gc.set_threshold(COLLECT_AFTER)
    from hookbench.cli.main import run_process

    code = run_process()
    # Python would otherwise search all objects for cycles on its way out, which takes a tenth of an `eval`.
    gc.freeze()
    sys.exit(code)


if __name__ == "__main__":
    main()
