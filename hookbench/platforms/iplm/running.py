"""Runs a script as the server would, and leaves no process of it behind."""

import errno
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from hookbench.errors import Cancelled, FileError
from hookbench.platforms.iplm.entry_point import OUTPUT_BYTES, Exchange
from hookbench.platforms.iplm.program import Program
from hookbench.workspace.hook import Hook
from hookbench.workspace.user_dirs import state_dir

_SYSTEM_PATH = ("/usr/local/bin", "/usr/bin", "/bin")
_BUSY_TRIES = 100


class Run(NamedTuple):
    action: str
    status: int | None
    """The exit code, or minus the signal; None if the timeout ended it."""
    output: str
    milliseconds: float
    cut_short: bool = False
    left_running: bool = False

    def to_json(self) -> dict[str, Any]:
        return {"action": self.action, "exit_code": self.status}


def run_script(hook: Hook, program: Program, action: str, payload: bytes, cancel: Event | None = None) -> Run:
    script = program.settings.script
    if os.name != "posix":
        raise FileError(
            script, "iplm-cannot-start", "IPLM scripts need Linux or macOS", "On Windows, use WSL."
        )
    with tempfile.TemporaryDirectory(
        prefix="hookbench-", dir=_scratch_parent(), ignore_cleanup_errors=True
    ) as name:
        scratch = Path(name).resolve()
        folder, home = _stage(hook, program, scratch / "hook"), scratch / "home"
        home.mkdir()
        try:
            run = _run(
                [str(folder / script), action], home, payload, program.settings.execution_timeout, cancel
            )
        except OSError as error:
            cause = "its interpreter does not exist" if error.errno == errno.ENOENT else error.strerror
            hint = "Check the #! line, and that the program was built for this machine."
            raise FileError(script, "iplm-cannot-start", f"the script cannot start: {cause}", hint) from None
    return run._replace(output=run.output.replace(str(folder), str(hook.folder)))


def _stage(hook: Hook, program: Program, folder: Path) -> Path:
    """A copy holds just what a release would. A bare script stays beside the files that it may call."""
    with suppress(OSError):
        file = program.files[program.settings.script]
        if hook.is_bare and os.access(hook.path, os.X_OK) and hook.path.read_bytes() == file.data:
            return hook.folder
    for name, file in program.files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(file.data)
        path.chmod(file.mode)
    return folder


def _scratch_parent() -> Path | None:
    if not os.statvfs(tempfile.gettempdir()).f_flag & getattr(os, "ST_NOEXEC", 0):
        return None
    state_dir().mkdir(parents=True, exist_ok=True)
    return state_dir()


def _environment(home: Path) -> dict[str, str]:
    # Our own Python comes last, for machines that have no other.
    path = dict.fromkeys((*_SYSTEM_PATH, os.path.dirname(os.path.realpath(sys.executable))))
    return {"PATH": os.pathsep.join(path), "HOME": str(home), "LANG": "C.UTF-8"}


def _run(command: list[str], home: Path, payload: bytes, timeout: int, cancel: Event | None) -> Run:
    child, stdin, stdout = _start(command, home)
    started = time.monotonic()

    def is_over() -> bool:
        if cancel and cancel.is_set():
            raise Cancelled
        return child.poll() is not None or time.monotonic() - started > timeout / 1000

    with _ending_group(child):
        exchange = Exchange(stdin, stdout, payload, OUTPUT_BYTES)
        held_open = exchange.run_until(is_over)
        status, milliseconds = child.returncode, (time.monotonic() - started) * 1000
    output = exchange.output.decode("utf-8", "replace")
    return Run(command[1], status, output, milliseconds, exchange.cut_short, held_open and status is not None)


def _start(command: list[str], home: Path) -> tuple["subprocess.Popen[bytes]", int, int]:
    (child_in, stdin), (stdout, child_out) = os.pipe(), os.pipe()
    streams: dict[str, Any] = {"stdin": child_in, "stdout": child_out, "stderr": child_out}
    tries = 0
    try:
        while True:
            try:
                child = subprocess.Popen(
                    command, cwd=home, env=_environment(home), start_new_session=True, **streams
                )
                return child, stdin, stdout
            except OSError as error:
                # Another thread's child may, for an instant, still hold the copy open for writing.
                if error.errno != errno.ETXTBSY or (tries := tries + 1) == _BUSY_TRIES:
                    os.close(stdin)
                    os.close(stdout)
                    raise
                time.sleep(0.01)
    finally:
        os.close(child_in)
        os.close(child_out)


@contextmanager
def _ending_group(child: "subprocess.Popen[bytes]") -> Iterator[None]:
    """Ends the script's process group on the way out. The watcher does so even if we are killed."""
    try:
        watcher = ["/bin/sh", "-c", f"read _; kill -s KILL -- -{child.pid} 2>/dev/null"]
        with subprocess.Popen(
            watcher, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env={}, start_new_session=True
        ):
            yield
    finally:
        if child.poll() is None:
            with suppress(OSError):
                os.killpg(child.pid, signal.SIGKILL)
        child.wait()
