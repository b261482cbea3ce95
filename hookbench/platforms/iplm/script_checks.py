"""What keeps a script from starting on the server, found without running it."""

import stat
from collections.abc import Iterator
from pathlib import Path

from hookbench.diagnostics import Diagnostic
from hookbench.platforms.iplm.program import NATIVE, PROGRAM_BYTES, File, Program
from hookbench.workspace.hook import Hook
from hookbench.workspace.reading import Encoding, decode, detect_encoding, read_bytes
from hookbench.workspace.saving import save_bytes

REPAIRABLE = ("iplm-not-executable", "iplm-crlf-shebang", "iplm-script-encoding")


def script_problems(hook: Hook, program: Program) -> list[Diagnostic]:
    """An error means that the script would not start."""
    script = program.settings.script
    main = program.files[script]
    found = list(_first_line_problems(script, main))
    if not main.executable:
        message = "the script is not executable, so the server cannot start it"
        hint = f"Run `chmod +x {script}`, and commit the new mode."
        found.append(Diagnostic(script, 1, 1, "error", "iplm-not-executable", message, hint))
    # A release has its own path, but a bare script would be configured where it is.
    if hook.is_bare and "~" in str(hook.path):
        message, hint = (
            "the script's path has a `~`, which IPLM does not accept",
            "Install it under a path without one.",
        )
        found.append(Diagnostic(script, 1, 1, "warning", "iplm-tilde", message, hint))
    for name, file in program.files.items():
        if name != script and file.executable and file.data.startswith(b"#!"):
            found += [problem._replace(severity="warning") for problem in _first_line_problems(name, file)]
    return found


def repair(path: Path, name: str) -> None:
    """Give a script plain UTF-8, LF line ends and a run bit: the editor saves a file as it found it."""
    data = read_bytes(path, PROGRAM_BYTES, name)
    mode = stat.S_IMODE(path.stat().st_mode)
    save_bytes(
        path, data if data.startswith(NATIVE) else decode(data, name).encode(), mode | (mode & 0o444) >> 2
    )


def _first_line_problems(name: str, file: File) -> Iterator[Diagnostic]:
    if file.data.startswith(NATIVE):
        return
    line = file.data[:4096].partition(b"\n")[0]
    if not line.startswith(b"#!"):
        if detect_encoding(file.data) != Encoding():
            message = "the file has a byte-order mark or is UTF-16, so the system sees no #! line"
            hint = "Save it as UTF-8 without a byte-order mark."
            yield Diagnostic(name, 1, 1, "error", "iplm-script-encoding", message, hint)
        else:
            message = "the script has no #! line, so the server cannot start it"
            hint = "Make the first line `#!/usr/bin/env python3`, `#!/bin/sh` or the like."
            yield Diagnostic(name, 1, 1, "error", "iplm-no-shebang", message, hint)
        return
    if b"\r" in line:
        message = "the #! line ends in a carriage return, which becomes part of the interpreter's name"
        hint = "Save the file with LF line ends, and keep them so with `eol=lf` in .gitattributes."
        yield Diagnostic(name, 1, line.index(b"\r") + 1, "error", "iplm-crlf-shebang", message, hint)
    if (start := line.replace(b" ~", b"!~").find(b"!~")) >= 0:
        message, hint = "nothing expands a `~` in the #! line", "Give the interpreter's absolute path."
        yield Diagnostic(name, 1, start + 2, "error", "iplm-tilde", message, hint)
