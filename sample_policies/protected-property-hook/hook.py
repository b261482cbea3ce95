#!/usr/bin/env python3
"""Only administrators may change a protected property."""

import json
import sys

PROTECTED = {"export_control", "signoff"}


def changed_names(payload):
    """Raises on what it cannot read, so that never passes."""
    for part in ("ip", "ipv"):
        changes = payload[part]["changed_properties"]
        if not isinstance(changes, list):
            raise ValueError(part)
        for change in changes:
            if not change["name"].strip():
                raise ValueError(part)
            yield change["name"]


def objection(action, payload):
    # A copy has no user, and changes no property.
    if action not in ("iplv-create", "iplv-edit"):
        return None
    if payload["user"]["is_admin"] is True:
        return None
    touched = PROTECTED.intersection(changed_names(payload))
    if touched:
        names = ", ".join(sorted(touched))
        return f"Only administrators may change {names}."
    return None


try:
    reason = objection(sys.argv[1], json.load(sys.stdin))
except Exception:
    # A traceback would show the caller the server's paths.
    reason = "The hook could not read this request."

if reason:
    print(reason)
    sys.exit(1)
