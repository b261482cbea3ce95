"""The child process: answers the supervisor's requests with FreeMarker, several at a time."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Lock
from typing import Any, BinaryIO

from hookbench.engines.freemarker.jvm import Jvm, TemplateFailure

_WORKERS = 4


class _Server:
    def __init__(self, jvm: Jvm, replies: BinaryIO) -> None:
        self._jvm = jvm
        self._replies = replies
        self._writing = Lock()
        self._lock = Lock()
        self._threads: dict[int, Any] = {}
        """The Java thread of each request that is still wanted; None while it waits for one."""

    def serve(self, requests: BinaryIO) -> None:
        workers = ThreadPoolExecutor(_WORKERS)
        self._write({"ready": True})
        for line in requests:
            request = json.loads(line)
            payload = requests.read(request.get("payload", 0))
            with self._lock:
                if request["op"] != "cancel":
                    self._threads[request["id"]] = None
                    workers.submit(self._answer, request, payload)
                elif (thread := self._threads.pop(request["id"], None)) is not None:
                    thread.interrupt()

    def _answer(self, request: dict[str, Any], payload: bytes) -> None:
        number = request["id"]
        reply: dict[str, Any] = {"error": {"code": "cancelled", "message": "cancelled"}}
        with self._lock:
            if wanted := number in self._threads:
                self._threads[number] = self._jvm.fresh_thread()
        try:
            if wanted:
                reply = {"result": self._jvm.run(request, payload)}
        except TemplateFailure as failure:
            reply = {"result": {"failure": failure.args[0]}}
        except Exception as error:
            reply = {
                "error": {"code": "engine-crashed", "message": f"FreeMarker failed: {type(error).__name__}"}
            }
        with self._lock:
            self._threads.pop(number, None)
        self._write({"id": number, **reply})

    def _write(self, reply: dict[str, Any]) -> None:
        line = json.dumps(reply).encode() + b"\n"
        with self._writing:
            self._replies.write(line)
            self._replies.flush()


def main() -> None:
    # Java prints its own warnings on stdout, where they would pass for replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    try:
        _Server(Jvm(sys.argv[1]), replies).serve(sys.stdin.buffer)
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
    finally:
        # An orderly exit would wait for a template that never ends.
        os._exit(0)


if __name__ == "__main__":
    main()
