"""Making iplm hooks, releasing them, and calling a release as the server does."""

import json
import subprocess

import psutil

from hookbench.platforms.iplm.payloads import STARTERS
from hookbench.platforms.iplm.release.layout import ENTRY_POINT
from hookbench.platforms.iplm.release.remote import ReleaseFolder
from hookbench.platforms.remote import Release
from hookbench.workspace.hook import load_hook
from tests.support import write_files

SERVER_ENVIRONMENT = {"PATH": "/usr/local/bin:/usr/bin:/bin"}
PYTHON = """#!/usr/bin/env python3
import json, sys
action, payload = sys.argv[1], json.load(sys.stdin)
"""
SH = "#!/bin/sh\n"
REGO = "package policy\n\nimport rego.v1\n\n"


def make_hook(folder, source, settings="", cases=(), name=None, **more):
    """`cases` are starter operations by name, or a mapping from one of those to another payload."""
    cases = cases if isinstance(cases, dict) else {case: STARTERS[case][1] for case in cases}
    tables = "".join(f'[cases.{case}]\naction = "{STARTERS[case][0]}"\n' for case in cases)
    files = {
        name or ("policy.rego" if source.startswith("package") else "hook"): source,
        "hook.toml": f'kind = "iplm"\n[iplm]\n{settings}\n{tables}',
        **{f"cases/{case}.json": json.dumps(payload, indent=2) for case, payload in cases.items()},
    }
    return load_hook(write_files(folder, files | more))


def release(root, hook, version="1.0.0", promote=True):
    """The entry point's path."""
    remote = ReleaseFolder(root, str(root))
    remote.plan_publish(Release(hook, remote.content_of(hook), version), remote.hook(hook.name)).apply()
    if promote:
        found = remote.hook(hook.name)
        remote.plan_update(found, found._replace(default=version)).apply()
    return root / ENTRY_POINT


def call(entry_point, action, payload=None, python=()):
    """The exit code and the output. Without a payload, `action` names a starter operation."""
    if payload is None:
        action, payload = STARTERS[action]
    done = subprocess.run(
        [*python, entry_point, action],
        input=payload if isinstance(payload, bytes) else json.dumps(payload).encode(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=SERVER_ENVIRONMENT,
        cwd="/",
        timeout=120,
    )
    return done.returncode, done.stdout.decode()


def codes(outcome):
    return {problem.code for problem in outcome.diagnostics}


def has_ended(pid_file):
    try:
        return psutil.Process(int(pid_file.read_text())).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def has_started(pid_file):
    return pid_file.exists() and pid_file.read_text().endswith("\n")
