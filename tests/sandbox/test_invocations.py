import itertools
import json
import time
from threading import Event

import pytest
import requests

from hookbench.sandbox import DEMO_ENTITY
from hookbench.sandbox.vcd.webhook import signature_headers
from tests.sandbox.callers import BEHAVIOR, INTERFACE, TYPE, behavior
from tests.support import wait_until

TASK = "application/vnd.vmware.vcloud.task+json"
MULTIPART = "multipart/form-data; boundary=cut"
PROGRESS = f'--cut\nContent-Type: {TASK}\n{{"progress": 40, "details": "checking"}}\n--cut\n'.encode()
APPROVED = b"Content-Type: text/plain\napproved\n--cut"


def test_the_signature_matches_the_test_vector():
    href, date = "https://hooks.example.com:8443/vcd/notify?a=1", "Thu, 02 Jan 2025 03:04:05 GMT"
    assert signature_headers(href, b'{"ping":1}', "example-key", date)["x-vcloud-signature"] == (
        'algorithm="hmac-sha512",headers="host date (request-target) digest",'
        'signature="Wz0US5r8Xgdu6+xkJCTEaA+uP6rvvnfAmE3HM6YZ/R91VgfLis5vAwUZfpaB7vGstMJh/Q4IqQ1jo7UZKP2a4A=="'
    )


def test_the_demo_entity_gets_a_signed_default_payload_and_freezes_nothing(vcd, receiver):
    vcd.add_behavior(receiver.url, _secure_token="hidden", team="ops")
    task = vcd.ended(vcd.invoke(arguments={"n": 1}, metadata={"by": "me"}))
    assert (task["status"], task["result"]) == ("success", {"resultContent": "done"})

    [sent] = receiver.received
    expected = signature_headers(receiver.url, sent.body, "the-hmac-key", sent.headers["date"])
    assert {name: sent.headers[name] for name in expected} == expected
    assert sent.path == "/vcd/notify?a=1"
    payload = json.loads(sent.body)
    assert (payload["entityId"], payload["arguments"]) == (DEMO_ENTITY, {"n": 1})
    assert payload["_execution_properties"] == {"team": "ops"}
    assert payload["_metadata"]["invocation"] == {"by": "me"}
    assert task["id"].endswith(payload["_metadata"]["taskId"])
    assert vcd("DELETE", f"/interfaces/{INTERFACE}").status_code == 204


def test_a_template_is_rendered_by_freemarker_with_secure_but_not_internal_values(vcd, receiver):
    template = (
        r"<#assign header_X\-Token = _execution_properties._secure_token />"
        "${entity.memoryMb} ${arguments_string} ${_execution_properties._internal_x!'none'}"
    )
    vcd.add_behavior(receiver.url, template={"content": template}, _secure_token="t", _internal_x="x")
    assert vcd.ended(vcd.invoke(arguments={"a": "é"}))["status"] == "success"
    [sent] = receiver.received
    assert (sent.body.decode(), sent.headers["X-Token"]) == ('16,384 {"a":"é"} none', "t")


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("${entity.absent}", "line 1"),
        ("${_execution_properties._secure_token?number}", "line 1"),
        ('<#assign header_Host = "x">', "may not set"),
        (r'<#assign header_X = "a\nb">', "line break"),
    ],
)
def test_a_template_that_fails_sends_nothing_and_shows_no_secret(vcd, receiver, template, cause):
    vcd.add_behavior(receiver.url, template={"content": template}, _secure_token="hidden")
    message = vcd.ended(vcd.invoke())["error"]["message"]
    assert cause in message
    assert "hidden" not in message
    assert receiver.received == []


def test_only_loopback_is_delivered_to(vcd, monkeypatch):
    monkeypatch.setattr("hookbench.sandbox.vcd.delivery._exchange", lambda *_: {"status": "success"})
    vcd.add_behavior("https://hooks.example.invalid/")
    assert "only to this machine" in vcd.ended(vcd.invoke())["error"]["message"]


@pytest.mark.parametrize(
    ("status", "media_type", "body", "ending", "text"),
    [
        (200, "", b"plain", "success", "plain"),
        (201, "text/plain", b"", "error", "only 200"),
        (307, "text/plain", b"", "error", "only 200"),
        (200, "application/json", b"{}", "error", "outside"),
        (200, f"{TASK}; charset=utf-8", b'{"status": "aborted", "details": "no"}', "aborted", '"no"'),
        (200, TASK, b'{"status": "running"}', "error", "not acceptable"),
        (200, TASK, b'{"status": "success", "progress": 101}', "error", "progress is not valid"),
        (200, TASK, b"{", "error", "task update:1"),
        (
            200,
            MULTIPART,
            PROGRESS + APPROVED + b"\nContent-Type: text/plain\nlate\n--cut",
            "success",
            '"approved"',
        ),
        (200, MULTIPART, b"--cut\r\nContent-Type: text/plain\r\n\r\nyes\r\n--cut--\r\n", "success", '"yes"'),
        (200, MULTIPART, PROGRESS, "error", "incomplete"),
        (200, "multipart/form-data", PROGRESS, "error", "no boundary"),
    ],
)
def test_the_reply_decides_the_task(vcd, receiver, status, media_type, body, ending, text):
    receiver.status, receiver.media_type, receiver.chunks = status, media_type, [body]
    vcd.add_behavior(receiver.url)
    task = vcd.ended(vcd.invoke())
    assert task["status"] == ending
    assert text in json.dumps(task)


def test_progress_shows_while_the_reply_streams_and_the_act_as_token_dies_with_the_task(vcd, receiver):
    go_on = Event()

    def chunks():
        yield PROGRESS
        go_on.wait(30)
        yield APPROVED

    receiver.media_type, receiver.chunks = MULTIPART, chunks()
    vcd.add_behavior(receiver.url, actAsToken=True, invocation_timeout=60)
    reply = vcd.invoke()
    wait_until(lambda: vcd.task(reply)["progress"] == 40)
    token = json.loads(receiver.received[0].body)["_metadata"]["actAsToken"]
    as_user = vcd.headers | {"Authorization": f"Bearer {token}"}
    assert requests.get(reply.headers["Location"], headers=as_user).json()["status"] == "running"
    go_on.set()
    assert vcd.ended(reply)["details"] == "checking"
    assert requests.get(reply.headers["Location"], headers=as_user).status_code == 401


@pytest.mark.parametrize(
    ("chunks", "timeout", "cause"),
    [
        ((time.sleep(0.02) or b"." for _ in itertools.count()), 0.2, "within 0.2 s"),
        (itertools.repeat(b"." * 65536), 60, "limit of 4 MB"),
    ],
)
def test_an_endless_reply_is_cut_off(vcd, receiver, chunks, timeout, cause):
    receiver.chunks = chunks
    vcd.add_behavior(receiver.url, invocation_timeout=timeout)
    assert cause in vcd.ended(vcd.invoke())["error"]["message"]


def test_an_entity_needs_an_access_control_and_runs_its_type_s_override(vcd, receiver):
    vcd.add_behavior()
    vcd.add_type()
    entity = vcd.add_entity()
    assert vcd.invoke(entity).status_code == 403
    entry = {"behaviorId": BEHAVIOR, "accessLevelId": "urn:vcloud:accessLevel:ReadWrite"}
    vcd("POST", f"/entityTypes/{TYPE}/behaviorAccessControls", entry)
    assert vcd("GET", f"/entityTypes/{TYPE}/behaviorAccessControls").json()["values"] == [entry]

    override = vcd("PUT", f"/entityTypes/{TYPE}/behaviors/{BEHAVIOR}", behavior(receiver.url)).json()
    assert override["id"] == "urn:vcloud:behavior-type:notify:acme:server:1.0.0:acme:ops:1.0.0"
    assert vcd.ended(vcd.invoke(entity))["status"] == "success"
    assert json.loads(receiver.received[0].body)["entity"] == {"cpu": 2}
    assert vcd("DELETE", f"/entityTypes/{TYPE}/behaviors/{override['id']}").status_code == 204


def test_a_lifecycle_hook_needs_no_access_control(vcd, receiver):
    vcd.add_behavior(receiver.url)
    vcd.add_type(hooks={"PostCreate": BEHAVIOR})
    entity = vcd.add_entity()
    assert json.loads(wait_until(lambda: receiver.received)[0].body)["entityId"] == entity


@pytest.mark.parametrize(("scope", "status"), [("static", 202), ("dynamic", 400)])
def test_only_a_static_behavior_runs_without_an_entity(vcd, receiver, scope, status):
    vcd.add_behavior(receiver.url, scope=scope)
    assert vcd("POST", f"/interfaces/{INTERFACE}/behaviors/{BEHAVIOR}/invocations", {}).status_code == status
