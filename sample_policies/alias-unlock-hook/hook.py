#!/usr/bin/env python3
"""Only release managers may unlock an alias."""

import json
import sys

GROUP = "release-managers"


def objection(action, payload):
    if action != "alias-lock":
        return None
    user = payload["user"]
    groups = user.get("groups") or []
    if any(group["name"] == GROUP for group in groups):
        return None
    if payload["operation"] != "lock":
        return f"Only {GROUP} may unlock an alias."
    # With a hook in place, IPLM itself lets anyone lock.
    if user["is_admin"] is not True:
        return f"Only admins and {GROUP} may lock an alias."
    return None


try:
    reason = objection(sys.argv[1], json.load(sys.stdin))
except Exception:
    # A traceback would show the caller the server's paths.
    reason = "The hook could not read this request."

if reason:
    print(reason)
    sys.exit(1)
