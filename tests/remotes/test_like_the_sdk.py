"""For the same ten calls, our requests are those of Huawei's SDK."""

import json
import re

import pytest
from huaweicloudsdkrfs import v1

from hookbench.platforms.rfs.api import client as api
from hookbench.platforms.rfs.api.credentials import Credentials
from tests.remotes.fixtures import POLICY
from tests.sandbox.test_official_sdk import sdk

NAME, VERSION = "检查-hook", "1.1.0+b1"
CONFIGURATION = {"target_stacks": "ALL", "failure_mode": "FAIL"}
FIRST = {"hook_name": NAME, "hook_version": "1.0.0", "hook_description": 'é "\n', "policy_body": POLICY}
SECOND = {"hook_version": VERSION, "hook_version_description": "第二", "policy_body": POLICY}
UPDATE = {"default_version": "1.0.0", "configuration": CONFIGURATION}


def by_the_sdk(url, token):
    call = sdk(url, token=token)
    id = call("create_private_hook", body=v1.CreatePrivateHookRequestBody(**FIRST)).hook_id
    call("list_private_hooks", limit=1000)
    call("show_private_hook_metadata", hook_name=NAME)
    call(
        "create_private_hook_version",
        hook_name=NAME,
        body=v1.CreatePrivateHookVersionRequestBody(id, **SECOND),
    )
    call("list_private_hook_versions", hook_name=NAME, hook_id=id, limit=1000)
    version = {"hook_name": NAME, "hook_id": id, "hook_version": VERSION}
    call("show_private_hook_version_metadata", **version)
    call("show_private_hook_version_policy", **version)
    update = v1.UpdatePrivateHookMetadataRequestBody(hook_id=id, **UPDATE)
    call("update_private_hook_metadata", hook_name=NAME, body=update)
    call("delete_private_hook_version", **version)
    call("delete_private_hook", hook_name=NAME, hook_id=id)


def by_us(url, token):
    client = api.RfsClient(url, Credentials("sandbox", "sandbox", "sandbox", token or ""))
    client.write(api.create_hook(FIRST))
    list(client.list_hooks())
    id = client.show_hook(NAME)["hook_id"]
    client.write(api.create_version(NAME, id, SECOND))
    list(client.list_versions(NAME, id))
    assert client.show_version(NAME, id, VERSION)["hook_version_description"] == "第二"
    assert client.download_policy(NAME, id, VERSION) == POLICY.encode()
    client.write(api.update_hook(NAME, id, UPDATE))
    client.write(api.delete_version(NAME, id, VERSION))
    client.write(api.delete_hook(NAME, id))


def comparable(seen):
    """Without what differs from call to call: ids, the date, the signature itself and the user agent."""

    def plain(text):
        return re.sub(r"[0-9a-f]{64}|[0-9a-f-]{36}|\d{8}T\d{6}Z", "…", text)

    path, _, query = plain(seen.target).partition("?")
    transport = ("User-Agent", "Accept-Encoding", "Connection", "Content-Length")
    headers = {name: plain(value) for name, value in seen.headers.items() if name not in transport}
    headers["Content-Type"] = headers["Content-Type"].partition(";")[0]
    return (
        seen.method,
        path,
        sorted(query.split("&")),
        headers,
        json.loads(plain(seen.body.decode()) or "null"),
    )


@pytest.mark.parametrize("token", [None, "sandbox"])
def test_all_ten_requests_match(service, wire, token):
    by_the_sdk(service.url, token)
    theirs, wire.seen = wire.seen, []
    by_us(service.url, token)
    ours = [seen for seen in wire.seen if seen.target.startswith("/v1/")]
    assert len(ours) == len({seen.headers["Client-Request-Id"] for seen in ours}) == 10
    assert list(map(comparable, ours)) == list(map(comparable, theirs))
