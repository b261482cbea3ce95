"""Keeps one engine's child process: lazy start, deadline, memory cap, restart, no orphan.

The child speaks JSON lines, and may answer in any order:

    child   {"ready": true}                              once, before any reply
    parent  {"id": 1, "op": "...", "payload": 12, ...}   then 12 raw bytes, if "payload" is there
    child   {"id": 1, "result": {...}}  or  {"id": 1, "error": {"code": "...", "message": "..."}}
    parent  {"op": "cancel", "id": 1}                    the child ends request 1 and still answers it

A child must exit when its stdin closes, even in mid-request: that is what leaves no orphan when the
parent is killed.
"""

import itertools
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from threading import Event, Lock, Thread
from typing import IO, Any

from hookbench import exactjson
from hookbench.errors import Cancelled, HookbenchError
from hookbench.limits import MB

_START_SECONDS = 60.0
_TICK_SECONDS = 0.02
# No request can use up its memory sooner, and a quick command is spared importing psutil.
_UNWATCHED_SECONDS = 0.1
_GRACE_SECONDS = 1.0
_REPLY_BYTES = 512 * MB


class EngineError(HookbenchError):
    """`code` is "deadline", "memory-cap", "engine-crashed", "engine-missing" or the child's own."""

    def __init__(self, code: str, message: str, hint: str = "") -> None:
        super().__init__(message, hint)
        self.code = code


class _Request:
    def __init__(self, deadline: float, memory_cap: int, cancel: Event | None) -> None:
        self.deadline = deadline
        self.memory_cap = memory_cap
        self.cancel = cancel
        self.done = Event()
        self.reply: dict[str, Any] | None = None
        """None once `done` is set means that the child died first."""


def _widen(pipe: IO[bytes] | None) -> None:
    """A large input then passes in a few turns of the two processes, not in hundreds."""
    if sys.platform == "linux" and pipe:
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


class _Process:
    """One life of the child."""

    def __init__(self, command: list[str], env: Mapping[str, str] | None) -> None:
        pipe = subprocess.PIPE
        # A session of its own keeps the terminal's Ctrl-C away from it: we decide when it ends.
        self.popen = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=env, start_new_session=True
        )
        _widen(self.popen.stdin)
        self.requests: dict[int, _Request] = {}
        self.ready = Event()
        self.ended = False
        self.killed = False
        self.last_words = b""
        self._writing = Lock()
        self._listener = Thread(target=self._read_stderr, daemon=True)
        self._listener.start()
        Thread(target=self._read_replies, daemon=True).start()

    def send(self, message: Mapping[str, Any], payload: bytes = b"") -> None:
        line = exactjson.encode(message) + b"\n"
        assert self.popen.stdin
        # A broken pipe means that the child died, which the reader reports.
        with self._writing, suppress(OSError, ValueError):
            self.popen.stdin.write(line)
            self.popen.stdin.write(payload)
            self.popen.stdin.flush()

    def kill(self) -> None:
        self.killed = True
        self.popen.kill()
        self.popen.wait()

    def memory(self) -> int:
        import psutil

        try:
            return psutil.Process(self.popen.pid).memory_info().rss
        except psutil.Error:
            return 0

    def _read_replies(self) -> None:
        assert self.popen.stdout and self.popen.stdin
        with self.popen.stdout as replies, suppress(ValueError, RecursionError):
            while line := replies.readline(_REPLY_BYTES):
                reply = exactjson.loads(line)
                if reply.get("ready"):
                    self.ready.set()
                elif request := self.requests.pop(reply["id"], None):
                    request.reply = reply
                    request.done.set()
        self.popen.kill()
        self.popen.wait()
        self._listener.join(_GRACE_SECONDS)
        self.ended = True
        self.ready.set()
        for request in list(self.requests.values()):
            request.done.set()
        with self._writing, suppress(OSError):
            self.popen.stdin.close()

    def _read_stderr(self) -> None:
        assert self.popen.stderr
        with self.popen.stderr as stream:
            self.last_words = stream.readline(300)
            while stream.read(65536):
                pass


class Supervisor:
    """Safe to share between threads. Requests from several run side by side in one child."""

    def __init__(self, label: str, command: Callable[[], list[str]], env: Mapping[str, str] | None = None):
        self._label = label
        self._command = command
        self._env = env
        self._process: _Process | None = None
        self._closed = False
        self._lock = Lock()
        self._ids = itertools.count(1)

    @property
    def pid(self) -> int | None:
        """Of the child, if it is running."""
        process = self._process
        return process.popen.pid if process and process.popen.poll() is None else None

    def start(self) -> None:
        """Start the child without waiting for it."""
        self._running()

    def call(
        self,
        request: Mapping[str, Any],
        *,
        deadline: float,
        memory_cap: int,
        payload: bytes | None = None,
        cancel: Event | None = None,
    ) -> Any:
        """The request's result. `deadline`, in seconds, leaves out the child's start-up.

        Raises `Cancelled` once `cancel` is set, and `EngineError` for everything else.
        """
        deaths = 0
        while True:
            if cancel and cancel.is_set():
                raise Cancelled
            process = self._running()
            reply = self._exchange(process, _Request(deadline, memory_cap, cancel), request, payload)
            if reply is not None:
                if error := reply.get("error"):
                    raise EngineError(error["code"], error["message"], error.get("hint", ""))
                return reply["result"]
            # Requests change nothing, so one is safe to repeat. A kill of ours was another request's fault.
            deaths += not process.killed
            if deaths == 2:
                cause = process.last_words.decode(errors="replace").strip()
                raise EngineError(
                    "engine-crashed",
                    f"the {self._label} engine crashed: {cause or f'exit status {process.popen.returncode}'}",
                    "It restarts for the next run. If this repeats, simplify the last change.",
                )

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._process:
                self._process.kill()

    def _running(self) -> _Process:
        with self._lock:
            if self._closed:
                raise Cancelled
            if self._process is None or self._process.ended or self._process.killed:
                try:
                    self._process = _Process(self._command(), self._env)
                except OSError as error:
                    message = f"the {self._label} engine cannot start: {error.strerror}: {error.filename}"
                    raise EngineError("engine-missing", message, "Reinstall hookbench.") from None
            return self._process

    def _exchange(
        self, process: _Process, request: _Request, message: Mapping[str, Any], payload: bytes | None
    ) -> dict[str, Any] | None:
        if not process.ready.wait(_START_SECONDS):
            process.kill()
            raise EngineError(
                "engine-missing", f"the {self._label} engine did not start", "Reinstall hookbench."
            )
        number = next(self._ids)
        process.requests[number] = request
        if process.ended:
            return None
        size = {} if payload is None else {"payload": len(payload)}
        process.send({**message, **size, "id": number}, payload or b"")
        try:
            self._watch(process, request)
        except BaseException:
            Thread(target=self._abandon, args=(process, request, number), daemon=True).start()
            raise
        return request.reply

    def _watch(self, process: _Process, request: _Request) -> None:
        started = time.monotonic()
        while not request.done.wait(_TICK_SECONDS):
            if request.cancel and request.cancel.is_set():
                raise Cancelled
            if (waited := time.monotonic() - started) > request.deadline:
                raise EngineError(
                    "deadline",
                    f"stopped at the deadline of {request.deadline:g} s",
                    "Look for loops over large ranges or loops inside loops; --deadline allows more time.",
                )
            # Requests share the process, so together they may use what the most generous one allows.
            cap = max(other.memory_cap for other in (request, *process.requests.copy().values()))
            if waited > _UNWATCHED_SECONDS and process.memory() > cap:
                process.kill()
                raise EngineError(
                    "memory-cap",
                    f"stopped at the memory cap of {cap // MB:,} MB",
                    "Look for a value that grows without bound, such as a huge range or string.",
                )

    @staticmethod
    def _abandon(process: _Process, request: _Request, number: int) -> None:
        """Ask the child to stop a request, and end the child if it does not."""
        process.send({"op": "cancel", "id": number})
        if not request.done.wait(_GRACE_SECONDS):
            process.kill()
