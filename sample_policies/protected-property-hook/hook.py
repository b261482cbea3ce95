#!/usr/bin/env python3
"""Only administrators may change a protected property, of an IP or of a version."""

import json
import sys

PROTECTED = {"export_control", "signoff"}


def changed_names(payload):
    """Raises if the changes cannot be read, so that they never pass for harmless ones."""
    for part in ("ip", "ipv"):
        changes = payload[part]["changed_properties"]
        if not isinstance(changes, list):
            raise ValueError(part)
        for change in changes:
            if not change["name"].strip():
                raise ValueError(part)
            yield change["name"]


def objection(payload):
    if payload["user"]["is_admin"] is True:
        return None
    touched = sorted(PROTECTED.intersection(changed_names(payload)))
    return f"Only administrators may change {', '.join(touched)}." if touched else None


try:
    # A copy has no user, and changes no property.
    reason = objection(json.load(sys.stdin)) if sys.argv[1] in ("iplv-create", "iplv-edit") else None
except Exception:
    # A traceback would show the caller the server's paths.
    reason = "The hook could not read this request."

if reason:
    print(reason)
    sys.exit(1)
