#!/usr/bin/env python3
"""Only release managers may unlock an alias. Administrators may also lock one."""

import json
import sys

GROUP = "release-managers"


def objection(payload):
    user = payload["user"]
    if any(group["name"] == GROUP for group in user.get("groups") or []):
        return None
    # With a hook in place, IPLM no longer keeps locking to administrators: this does.
    if payload["operation"] == "lock":
        return None if user["is_admin"] is True else f"Only administrators and {GROUP} may lock an alias."
    return f"Only {GROUP} may unlock an alias."


try:
    reason = objection(json.load(sys.stdin)) if sys.argv[1] == "alias-lock" else None
except Exception:
    # A traceback would show the caller the server's paths.
    reason = "The hook could not read this request."

if reason:
    print(reason)
    sys.exit(1)
