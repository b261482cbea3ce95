"""The supervisor against a child that misbehaves on request. The real engines have tests of their own."""

import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Timer

import psutil
import pytest

from hookbench.engines.supervisor import EngineError, Supervisor
from hookbench.errors import Cancelled
from hookbench.limits import MB

CHILD = """
import json, os, sys, threading, time
def answer(request, payload):
    if request["op"] == "crash":
        print("out of luck", file=sys.stderr, flush=True)
        os._exit(3)
    hoard = b"x" * request.get("hoard", 0)
    time.sleep(request.get("sleep", 0))
    os.write(1, json.dumps({"id": request["id"], "result": payload.hex()}).encode() + b"\\n")
print('{"ready": true}', flush=True)
while line := sys.stdin.buffer.readline():
    request = json.loads(line)
    if request["op"] != "cancel":
        payload = sys.stdin.buffer.read(request.get("payload", 0))
        threading.Thread(target=answer, args=(request, payload), daemon=True).start()
"""


@pytest.fixture
def child():
    supervisor = Supervisor("test", lambda: [sys.executable, "-c", CHILD])
    yield supervisor
    supervisor.close()


def call(child, op="echo", deadline=60, cancel=None, **request):
    return child.call(
        {"op": op, **request}, deadline=deadline, memory_cap=100 * MB, payload=b"\n\0", cancel=cancel
    )


def test_it_starts_on_first_use_and_ends_on_close(child):
    assert child.pid is None
    assert call(child) == "0a00"
    pid = child.pid
    child.close()
    assert not psutil.pid_exists(pid)


@pytest.mark.parametrize(
    ("request_", "code", "words"),
    [
        ({"sleep": 100, "deadline": 0.1}, "deadline", "0.1 s"),
        ({"sleep": 100, "hoard": 200 * MB}, "memory-cap", "100 MB"),
        ({"op": "crash"}, "engine-crashed", "out of luck"),
    ],
)
def test_a_failure_is_named_and_the_next_request_works(child, request_, code, words):
    with pytest.raises(EngineError, match=words) as raised:
        call(child, **request_)
    assert raised.value.code == code
    assert call(child) == "0a00"


def test_a_request_survives_the_kill_that_another_one_earned(child):
    call(child)
    first, cancel = child.pid, Event()
    with ThreadPoolExecutor() as pool:
        innocent = pool.submit(call, child, sleep=2)
        Timer(0.1, cancel.set).start()
        with pytest.raises(Cancelled):
            call(child, sleep=100, cancel=cancel)
        assert innocent.result() == "0a00"
    assert child.pid != first


def test_a_missing_engine_says_so():
    with pytest.raises(EngineError, match="cannot start"):
        call(Supervisor("test", lambda: ["/no/such/engine"]))
