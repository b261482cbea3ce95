"""Huawei's own SDK is the judge of whether the sandbox speaks RFS."""

import socket
import uuid

import pytest
import requests
from huaweicloudsdkcore.auth.credentials import BasicCredentials
from huaweicloudsdkcore.exceptions.exceptions import ClientRequestException
from huaweicloudsdkrfs import v1

from tests.sandbox.callers import POLICY

NAME = "检查-hook"


@pytest.fixture(autouse=True)
def only_the_sandbox(sandbox, monkeypatch):
    """An SDK that went looking for credentials would be stopped here, before it connects."""
    asked, resolve = set(), socket.getaddrinfo

    def guarded(host, port, *args, **options):
        asked.add(f"http://{host}:{port}")
        assert asked == {sandbox.url}
        return resolve(host, port, *args, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    yield
    assert asked == {sandbox.url}


def sdk(url, access_key="sandbox", secret_key="sandbox", project="sandbox", token=None):
    # Explicit keys, project and endpoint keep the SDK from looking for credentials or calling IAM.
    credentials = BasicCredentials(access_key, secret_key, project)
    if token:
        credentials.with_security_token(token)
    client = v1.RfsClient.new_builder().with_credentials(credentials).with_endpoints([url]).build()

    def call(operation, **fields):
        request = getattr(v1, operation.title().replace("_", "") + "Request")
        return getattr(client, operation)(request(client_request_id=str(uuid.uuid4()), **fields))

    return call


def test_the_sdk_completes_all_ten_operations(sandbox):
    call = sdk(sandbox.url)
    first = v1.CreatePrivateHookRequestBody(hook_name=NAME, hook_version="1.0.0", policy_body=POLICY)
    hook = {"hook_name": NAME, "hook_id": call("create_private_hook", body=first).hook_id}

    second = v1.CreatePrivateHookVersionRequestBody(
        hook_version="1.1.0+b1", hook_version_description="第二", policy_body=POLICY + "# 二\n"
    )
    assert call("create_private_hook_version", hook_name=NAME, body=second).status_code == 201
    assert call("show_private_hook_metadata", **hook).default_version == "1.0.0"

    settings = v1.ConfigurationPrimitiveTypeHolderConfiguration(target_stacks="ALL", failure_mode="FAIL")
    change = v1.UpdatePrivateHookMetadataRequestBody(default_version="1.1.0+b1", configuration=settings)
    call("update_private_hook_metadata", hook_name=NAME, body=change)
    [listed] = call("list_private_hooks", limit=10).hooks
    assert (listed.hook_id, listed.default_version) == (hook["hook_id"], "1.1.0+b1")
    assert listed.configuration.failure_mode == "FAIL"

    versions = call("list_private_hook_versions", **hook, sort_key=["create_time"], sort_dir=["asc"])
    assert [version.hook_version for version in versions.versions] == ["1.0.0", "1.1.0+b1"]
    assert versions.page_info.current_count == 2
    shown = call("show_private_hook_version_metadata", **hook, hook_version="1.1.0+b1")
    assert shown.hook_version_description == "第二"
    link = call("show_private_hook_version_policy", **hook, hook_version="1.1.0+b1").location
    assert requests.get(link).content.decode() == POLICY + "# 二\n"

    assert call("delete_private_hook_version", **hook, hook_version="1.0.0").status_code == 204
    assert call("delete_private_hook", **hook).status_code == 204
    assert call("list_private_hooks").hooks == []


def test_the_sdk_pages_and_signs_a_temporary_key(sandbox):
    sandbox.seed_hooks(15)
    call = sdk(sandbox.url, token="sandbox")
    marker = call("list_private_hooks", limit=10).page_info.next_marker
    assert len(call("list_private_hooks", limit=10, marker=marker).hooks) == 5


@pytest.mark.parametrize("wrong", ["access_key", "secret_key", "project", "token"])
def test_wrong_credentials_are_refused_in_a_form_that_the_sdk_reads(sandbox, wrong):
    with pytest.raises(ClientRequestException) as refusal:
        sdk(sandbox.url, **{wrong: "other"})("list_private_hooks")
    assert (refusal.value.status_code, refusal.value.error_code) == (401, "APIGW.0301")
    assert refusal.value.request_id
