"""Where the process starts and ends."""

import gc
import sys


def main() -> None:
    # Imports and parsed JSON make many objects and no garbage, so looking for it less often costs nothing.
    gc.set_threshold(50_000)
    from hookbench.cli.main import run_process

    code = run_process()
    # Python would otherwise search all objects for cycles on its way out, which takes a tenth of an `eval`.
    gc.freeze()
    sys.exit(code)


if __name__ == "__main__":
    main()
