"""Helpers that tests in several folders share."""

import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_policies"
HOOKBENCH = [sys.executable, "-m", "hookbench"]

HOSTILE = "[/][bold red]deny[msg] \x1b[31m\x1b]0;title\x07\x9b2J\u202e"
"""Markup and terminal escape codes, for any string that comes from a file, a script or a server."""


def write_files(folder, files):
    """Write text or bytes by relative name. Text that starts with #! is made executable."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        data = content.encode() if isinstance(content, str) else content
        path.write_bytes(data)
        if data.startswith(b"#!"):
            path.chmod(0o755)
    return folder


def wait_until(condition, seconds=30):
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, "the condition never held"
        time.sleep(0.02)
    return result
