import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from werkzeug.wrappers import Request

from hookbench.sandbox.rfs.gateway import signature_of
from hookbench.sandbox.server import Sandbox
from tests.sandbox.callers import POLICY, Rfs

HEADERS = {
    "client-request-id": "00000000-0000-4000-8000-000000000001",
    "content-type": "application/json",
    "host": "127.0.0.1:18080",
    "user-agent": "hookbench-test",
    "x-project-id": "example-project",
    "x-sdk-date": "20250102T030405Z",
}


def add_version(rfs, version, name="a"):
    return rfs("POST", f"/{name}/versions", {"hook_version": version, "policy_body": POLICY})


def test_signatures_match_requests_captured_from_the_sdk():
    body = r'{"hook_name": "\u68c0\u67e5-hook", "hook_version": "1.0.0", "policy_body": "package policy\n"}'
    post = Request.from_values("/v1/private-hooks", method="POST", headers=HEADERS, data=body)
    assert signature_of(post, list(HEADERS), "example-sk").startswith("8e043f0b6aa636e15a73d8327d810dfc")
    path = "/v1/private-hooks/%E6%A3%80%E6%9F%A5-hook/versions/1.0.0%2Bb1/metadata"
    get = Request.from_values(f"{path}?hook_id=00000000-0000-4000-8000-000000000002", headers=HEADERS)
    assert signature_of(get, list(HEADERS), "example-sk").startswith("8c3680af3171436969c7fd84b412659c")


@pytest.mark.parametrize(
    ("date", "tampered", "status"), [(None, "", 200), (None, "?limit=10", 401), ("20250102T030405Z", "", 401)]
)
def test_a_signature_covers_the_request_and_expires(sandbox, date, tampered, status):
    date = date or time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
    headers = HEADERS | {"x-project-id": "sandbox", "x-sdk-date": date}
    signature = signature_of(
        Request.from_values("/v1/private-hooks", headers=headers), list(headers), "sandbox"
    )
    headers["Authorization"] = (
        f"SDK-HMAC-SHA256 Access=sandbox, SignedHeaders={';'.join(HEADERS)}, Signature={signature}"
    )
    assert requests.get(f"{sandbox.url}/v1/private-hooks{tampered}", headers=headers).status_code == status


@pytest.mark.parametrize(
    ("headers", "status", "code"),
    [
        ({}, 401, "APIGW.0301"),
        ({"X-Auth-Token": "other"}, 401, "APIGW.0301"),
        ({"X-Auth-Token": "sandbox"}, 400, "RF.10011001"),
        ({"X-Auth-Token": "sandbox", "Client-Request-Id": "short"}, 400, "RF.00000400"),
    ],
)
def test_the_gateway_wants_credentials_and_a_request_id(sandbox, headers, status, code):
    reply = requests.get(f"{sandbox.url}/v1/private-hooks", headers=headers)
    assert (reply.status_code, reply.json()["error_code"]) == (status, code)


def test_a_new_hook_is_inert_and_shows_no_policy(rfs):
    assert rfs.create().status_code == 201
    hook = rfs("GET", "/a/metadata").json()
    assert hook["configuration"] == {"target_stacks": "NONE", "failure_mode": "WARN"}
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", hook["create_time"])
    assert "policy_body" not in hook | rfs("GET", "/a/versions/1.0.0/metadata").json()


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"hook_name": "1a"}, "hook_name"),
        ({"hook_name": "a" * 129}, "hook_name"),
        ({"hook_name": None}, "missing parameter: hook_name"),
        ({"hook_name": 5}, "must be a string"),
        ({"hook_version": "v1.0.0"}, "semantic"),
        ({"hook_version": "1.0.0\n"}, "semantic"),
        ({"hook_version": f"{2**64}.0.0"}, "semantic"),
        ({"hook_description": "x" * 1025}, "1024"),
        ({"hook_description": "\ud800"}, "Unicode"),
        ({"colour": "red"}, "unknown parameter: colour"),
        ({"configuration": {"failure_mode": "STOP"}}, "WARN or FAIL"),
        ({"policy_body": None}, "policy_body or policy_uri"),
        ({"policy_uri": "x"}, "exclude"),
        ({"policy_body": POLICY + "#" + "检" * 17100}, "51200"),
        ({"policy_body": "package policy\n\nx := {\n"}, "policy.rego:"),
        ({"policy_body": "package policy\n\nx := nothing(1)\n"}, "nothing"),
    ],
)
def test_a_bad_hook_is_refused_whole(rfs, fields, cause):
    reply = rfs.create(**fields)
    assert reply.status_code == 400
    assert cause in reply.json()["error_msg"]
    assert rfs("GET").json()["hooks"] == []


def test_names_and_versions_are_taken_once(rfs):
    rfs.create()
    assert rfs.create().status_code == 409
    assert rfs.create(hook_name="A").status_code == 201
    assert add_version(rfs, "1.0.0").status_code == 409
    assert add_version(rfs, "0.1.0").status_code == 201
    assert add_version(rfs, "1.0.0", "absent").status_code == 404


def test_a_recreated_hook_has_a_new_id_and_none_of_the_old_versions(rfs):
    old = rfs.create().json()["hook_id"]
    add_version(rfs, "2.0.0")
    rfs("DELETE", "/a")
    rfs.create()
    assert rfs("GET", "/a/metadata", hook_id=old).status_code == 400
    assert rfs("GET", "/a/versions/2.0.0/metadata").status_code == 404


def test_patch_keeps_omitted_fields_and_guards_the_default(rfs):
    hook_id = rfs.create(hook_description="kept").json()["hook_id"]
    assert rfs("PATCH", "/a/metadata", {"hook_id": hook_id}).status_code == 400
    assert rfs("PATCH", "/a/metadata", {"default_version": "2.0.0"}).status_code == 404
    add_version(rfs, "2.0.0")
    assert rfs("PATCH", "/a/metadata", {"default_version": "2.0.0"}).status_code == 204
    assert rfs("GET", "/a/metadata").json()["hook_description"] == "kept"
    assert rfs("DELETE", "/a/versions/2.0.0").status_code == 403
    assert rfs("DELETE", "/a/versions/1.0.0").status_code == 204


def test_a_hook_holds_200_versions(sandbox, rfs):
    sandbox.seed_hooks(2, versions=200)
    assert add_version(rfs, "2.0.0", "hook-0000").status_code == 403
    assert add_version(rfs, "2.0.0", "hook-0001").status_code == 201


def test_paging_is_newest_first_and_survives_a_deletion(sandbox, rfs):
    sandbox.seed_hooks(25)
    first = rfs("GET", limit=10).json()
    rfs("DELETE", "/hook-0015")
    second = rfs("GET", limit=10, marker=first["page_info"]["next_marker"]).json()
    third = rfs("GET", limit=10, marker=second["page_info"]["next_marker"]).json()
    names = [hook["hook_name"] for page in (first, second, third) for hook in page["hooks"]]
    assert names == [f"hook-{number:04}" for number in reversed(range(25))]
    assert third["page_info"]["next_marker"] is None
    assert (
        rfs("GET", limit=10, marker=third["page_info"]["previous_marker"]).json()["hooks"] == second["hooks"]
    )


@pytest.mark.parametrize(
    "query", [{"limit": 9}, {"limit": 1001}, {"marker": "x"}, {"sort_dir": "asc"}, {"page": 1}]
)
def test_bad_paging_is_refused(rfs, query):
    assert rfs("GET", **query).status_code == 400


def test_of_several_publishers_on_two_sandboxes_one_wins(sandbox, tmp_path, engines):
    with Sandbox(tmp_path / "data", engines=engines) as other, ThreadPoolExecutor(6) as pool:
        replies = pool.map(lambda url: Rfs(url).create().status_code, [sandbox.url, other.url] * 3)
        assert sorted(replies) == [201, 409, 409, 409, 409, 409]
