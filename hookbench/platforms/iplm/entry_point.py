#!/usr/bin/env python3
"""The one script that IPLM runs: it asks each released hook that covers the action.

hookbench copies this file into a release folder, and replaces it at each release: do not edit the copy.
It needs only Python 3.6. Exit 1 is the only documented way to reject, so every fault exits 1 too.
The workbench imports the same functions, so that both reach the same verdict.
"""

# Annotations are quoted for old Pythons, and imports are few because every operation waits for them.
# ruff: noqa: UP037
import json
import os
import select
import signal
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

FORMAT = 1
HOOKS, CURRENT, RELEASE, FILES = "hooks", "current", "release.json", "files"
QUERY = "data.policy.hook_result"
OUTPUT_BYTES = 64_000
POLICY_RESULT_BYTES = 16_000_000
ADMINS_ONLY = "Only administrators may lock or unlock an alias."
NO_DECISION = "The policy reached no decision, so the operation is rejected."
NO_REASON = "The policy rejected the operation."


class Exchange:
    """Feeds a child's stdin and gathers its output, without ever waiting on either."""

    def __init__(self, stdin: int, stdout: int, payload: bytes, limit: int) -> None:
        self.output = b""
        self.cut_short = False
        self._limit = limit
        self._unsent = memoryview(payload)
        self._stdin, self._stdout = stdin, stdout
        self._open = {stdin, stdout}
        self._poll = select.poll()
        for pipe, event in ((stdin, select.POLLOUT), (stdout, select.POLLIN)):
            os.set_blocking(pipe, False)
            self._poll.register(pipe, event)

    def run_until(self, is_over: "Callable[[], bool]") -> bool:
        """Closes both pipes. The result says whether something still held the output open."""
        try:
            while not is_over():
                # Once the output has closed, the exit is a moment away.
                self._step(20 if self._stdout in self._open else 1)
            while self._step(0) and not self.cut_short:
                pass
            return self._stdout in self._open and not self.cut_short
        finally:
            for pipe in list(self._open):
                self._close(pipe)

    def _step(self, milliseconds: int) -> bool:
        ready = self._poll.poll(milliseconds)
        for pipe, _ in ready:
            if not (self._write() if pipe == self._stdin else self._read()):
                self._close(pipe)
        return bool(ready)

    def _write(self) -> bool:
        try:
            self._unsent = self._unsent[os.write(self._stdin, self._unsent) :]
        except BrokenPipeError:
            return False
        return bool(self._unsent)

    def _read(self) -> bool:
        chunk = os.read(self._stdout, 65536)
        room = self._limit - len(self.output)
        self.output += chunk[:room]
        self.cut_short |= len(chunk) > room
        return bool(chunk)

    def _close(self, pipe: int) -> None:
        self._poll.unregister(pipe)
        self._open.remove(pipe)
        os.close(pipe)


def with_action(payload: bytes, action: str) -> bytes:
    """A policy's `input`. The payload is added to as text, so numbers and places stay as they are."""
    fields = json.loads(payload.decode())
    if not isinstance(fields, dict):
        raise ValueError("the payload is not an object")
    if fields.get("action") == action:
        return payload
    if not fields or "action" in fields:
        return json.dumps({**fields, "action": action}).encode()
    return payload[: payload.rindex(b"}")] + b',"action":' + json.dumps(action).encode() + b"}"


def uncovered_rejection(action: str, payload: bytes) -> "str | None":
    """With no hook for the action. Configuring any script lifts IPLM's own rule for aliases: restore it."""
    if action != "alias-lock":
        return None
    fields = json.loads(payload.decode())
    user = fields.get("user") if isinstance(fields, dict) else None
    return None if isinstance(user, dict) and user.get("is_admin") is True else ADMINS_ONLY


def _spawn(command: "list[str]") -> "tuple[int, int, int]":
    """The child's id, its stdin, and its stdout and stderr as one."""
    (child_in, stdin), (stdout, child_out) = os.pipe(), os.pipe()
    pid = os.fork()
    if not pid:
        try:
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            for target, source in enumerate((child_in, child_out, child_out)):
                os.dup2(source, target)
            os.execv(command[0], command)
        finally:
            os._exit(127)
    os.close(child_in)
    os.close(child_out)
    return pid, stdin, stdout


def _script_rejection(script: str, action: str, payload: bytes) -> "str | None":
    pid, stdin, stdout = _spawn([script, action])
    status = 0

    def has_exited() -> bool:
        nonlocal status
        exited, status = os.waitpid(pid, os.WNOHANG)
        return bool(exited)

    exchange = Exchange(stdin, stdout, payload, OUTPUT_BYTES)
    exchange.run_until(has_exited)
    if not os.WIFEXITED(status):
        raise ChildProcessError("it was killed")
    if os.WEXITSTATUS(status) > 1:
        raise ChildProcessError(f"it exited with {os.WEXITSTATUS(status)}")
    return exchange.output.decode("utf-8", "replace") if status else None


class _Engine:
    """OPA, behind hookbench's bridge. All policies of one release of it share the process."""

    def __init__(self, path: str) -> None:
        self._pid, stdin, stdout = _spawn([path])
        self._requests, self._replies = os.fdopen(stdin, "wb"), os.fdopen(stdout, "rb")

    def rejection(self, modules: "dict[str, str]", document: bytes) -> "str | None":
        request = {"id": 1, "op": "eval", "modules": modules, "query": QUERY, "payload": len(document)}
        self._requests.write(json.dumps(request).encode() + b"\n" + document)
        self._requests.flush()
        reply: dict[str, Any] = {"ready": True}
        while "ready" in reply:
            line = self._replies.readline(POLICY_RESULT_BYTES)
            if not line:
                raise ChildProcessError("its engine does not run on this machine")
            reply = json.loads(line.decode())
        if "error" in reply or reply["result"]["errors"] or reply["result"]["failures"]:
            raise ChildProcessError("its policy could not be evaluated")
        if not reply["result"]["results"]:
            return NO_DECISION
        result = reply["result"]["results"][0]["expressions"][0]
        fields = result if isinstance(result, dict) else {}
        if not isinstance(fields.get("is_passed"), bool) or not isinstance(fields.get("err_msg", ""), str):
            raise ChildProcessError("its hook_result breaks the contract")
        return None if fields["is_passed"] else fields.get("err_msg") or NO_REASON

    def stop(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        os.waitpid(self._pid, 0)


def _abort(*_: object) -> None:
    """End this script with all that its hooks started: they share its process group."""
    try:
        os.write(1, b"A hook took too long, so the operation is rejected.\n")
    finally:
        os.killpg(0, signal.SIGKILL)


def _path(folder: str, name: str) -> str:
    """Names are UTF-8 on disk, whatever the server's locale."""
    return os.path.join(folder, os.fsdecode(name.encode()))


def _read(folder: str, name: str) -> str:
    with open(_path(folder, name), "rb") as file:
        return file.read().decode()


class _Dispatch:
    """One operation, put to the current version of each hook, in the order of their names."""

    def __init__(self, root: str, action: str, payload: bytes) -> None:
        self._root, self._action, self._payload = root, action, payload
        self._covered = False
        self.engines: "dict[str, _Engine]" = {}

    def rejection(self) -> "str | None":
        """What to show the caller, or None to let the operation go ahead."""
        for name in sorted(os.listdir(os.path.join(self._root, HOOKS))):
            try:
                rejection = self._ask(os.path.join(self._root, HOOKS, name))
            except Exception as error:
                # The caller sees this, so it names no path and repeats no output.
                cause = str(error) if isinstance(error, ChildProcessError) else type(error).__name__
                return f"The hook {name} is faulty ({cause}), so the operation is rejected."
            if rejection is not None:
                return rejection
        return None if self._covered else uncovered_rejection(self._action, self._payload)

    def _ask(self, hook: str) -> "str | None":
        try:
            folder = os.path.join(hook, _read(hook, CURRENT).strip())
        except (FileNotFoundError, NotADirectoryError):
            return None
        release = json.loads(_read(folder, RELEASE))
        if release["format"] > FORMAT:
            raise ChildProcessError("it is newer than the entry point")
        if self._action not in release["actions"]:
            return None
        self._covered = True
        signal.setitimer(signal.ITIMER_REAL, release["execution_timeout"] / 1000)
        files, engine = os.path.join(folder, FILES), release["engine"]
        if not engine:
            return _script_rejection(_path(files, release["script"]), self._action, self._payload)
        if engine not in self.engines:
            self.engines[engine] = _Engine(os.path.join(self._root, engine))
        modules = {name: _read(files, name) for name in release["files"]}
        return self.engines[engine].rejection(modules, with_action(self._payload, self._action))


def main() -> int:
    try:
        if os.getpgrp() != os.getpid():
            os.setpgid(0, 0)
        for number in (signal.SIGALRM, signal.SIGTERM):
            signal.signal(number, _abort)
        root = os.path.dirname(os.path.realpath(__file__))
        dispatch = _Dispatch(root, sys.argv[1], sys.stdin.buffer.read())
        rejection = dispatch.rejection()
        signal.setitimer(signal.ITIMER_REAL, 0)
        for engine in dispatch.engines.values():
            engine.stop()
    except Exception as error:
        rejection = f"The hooks could not be run ({type(error).__name__}), so the operation is rejected."
    if rejection is None:
        return 0
    sys.stdout.buffer.write(rejection.rstrip("\n").encode("utf-8", "replace") + b"\n")
    return 1


if __name__ == "__main__":
    sys.exit(main())
