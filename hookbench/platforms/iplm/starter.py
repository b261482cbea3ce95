"""The files of a new iplm hook."""

from hookbench.platforms.iplm.payloads import STARTERS, starter_input

_SCRIPT = '''#!/usr/bin/env python3
"""Exit 0 lets the operation go ahead. Exit 1 rejects it, and the caller sees all that was printed."""

import json
import sys


def objection(action, payload):
    # A copy has no user.
    user = payload.get("user") or {}

    # With a hook in place, IPLM no longer applies this rule itself.
    if action == "alias-lock" and user.get("is_admin") is not True:
        return "Only administrators may lock or unlock an alias."

    return None


try:
    reason = objection(sys.argv[1], json.load(sys.stdin))
except Exception:
    # A traceback would show the caller the server's paths.
    reason = "The hook could not read this request."

if reason:
    print(reason)
    sys.exit(1)
'''

_MANIFEST = """kind = "iplm"
version = "1.0.0"
description = ""

[iplm]
actions = ["iplv-create", "iplv-edit", "iplv-copy", "alias-lock"]
"""


def starter_files() -> dict[str, str]:
    tables = (
        f'\n[cases.{case}]\naction = "{action}"\nexpect = "{"fail" if case == "unlock" else "pass"}"\n'
        for case, (action, _) in STARTERS.items()
    )
    cases = {f"cases/{case}.json": starter_input(case).text for case in STARTERS}
    return {"hook.toml": _MANIFEST + "".join(tables), "hook.py": _SCRIPT, **cases}
