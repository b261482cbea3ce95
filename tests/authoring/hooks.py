"""Small hooks of each kind, and plans to run them on."""

import json

from hookbench.workspace.hook import load_hook
from tests.support import write_files

HEADER = "package policy\n\nimport rego.v1\n\n"
DENYING = HEADER + 'hook_result := {"is_passed": count(deny) == 0, "err_msg": concat("; ", deny)}\n\n'
WEBHOOK = """[vcd]
vendor = "example"
nss = "tests"
href = "https://hooks.example.com/notify"
_internal_key = { env = "VCD_WEBHOOK_KEY" }

[vcd.execution_properties]
_secure_token = { env = "VCD_TEST_TOKEN" }
"""
JSON_TYPE = '<#assign header_Content\\-Type = "application/json">\n'


def size_limit(limit, words="too big"):
    """A policy whose `deny` is on line 7. It fails closed only in that it always decides."""
    return DENYING + f'deny contains "{words}" if {{\n\tinput.size > {limit}\n}}\n'


def make_hook(folder, kind, files, cases=(), manifest=""):
    """`cases` are JSON values by name."""
    settings = {"vcd": WEBHOOK, "rfs": '[rfs]\ntarget_stacks = "ALL"\nfailure_mode = "FAIL"\n'}.get(kind, "")
    inputs = {f"cases/{name}.json": json.dumps(value) for name, value in dict(cases).items()}
    return load_hook(
        write_files(folder, {"hook.toml": f'kind = "{kind}"\n{settings}{manifest}'} | files | inputs)
    )


def policy(folder, text, cases=(), manifest=""):
    return make_hook(folder, "rfs", {"policy.rego": text}, cases, manifest)


def template(folder, text, cases=(), manifest=""):
    return make_hook(folder, "vcd", {"payload.ftl": text}, cases, manifest)


def script(folder, body, cases=(), manifest=""):
    """Python that has `payload`."""
    text = f"#!/usr/bin/env python3\nimport json, sys\npayload = json.load(sys.stdin)\n{body}"
    return make_hook(folder, "iplm", {"hook.py": text}, cases, manifest)


def sizes(folder, text=None):
    """`small` expects to pass and `big` to fail."""
    manifest = (
        '[cases.small]\nexpect = "pass"\n\n[cases.big]  # over the limit\nexpect = "fail"\nmessage = "big"\n'
    )
    return policy(folder, text or size_limit(10), {"small": {"size": 1}, "big": {"size": 50}}, manifest)


def resource(kind, after, name="a", actions=("create",), before=None):
    change = {"actions": list(actions), "before": before, "after": after, "after_unknown": {"id": True}}
    return {"address": f"{kind}.{name}", "mode": "managed", "type": kind, "name": name, "change": change}


def plan(*resources):
    return {"format_version": "1.2", "resource_changes": list(resources)}
