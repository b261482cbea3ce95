"""Requests that Huawei's SDK signed, and where credentials come from."""

from datetime import UTC, datetime

import pytest

from hookbench.errors import HookbenchError
from hookbench.platforms.http import Request
from hookbench.platforms.rfs.api.credentials import Credentials, find_credentials
from hookbench.platforms.rfs.api.signing import signed
from tests.support import write_files

HEADERS = {
    "Client-Request-Id": "00000000-0000-4000-8000-000000000001",
    "Content-Type": "application/json",
    "User-Agent": "hookbench-test",
}


@pytest.mark.parametrize(
    ("method", "target", "body", "signature"),
    [
        (
            "POST",
            "",
            rb'{"hook_name": "\u68c0\u67e5-hook", "hook_version": "1.0.0", '
            rb'"policy_body": "package policy\n"}',
            "8e043f0b6aa636e15a73d8327d810dfcf91006c06a6cec0faf754761c2ac37d4",
        ),
        (
            "GET",
            "/%E6%A3%80%E6%9F%A5-hook/versions/1.0.0%2Bb1/metadata?hook_id=00000000-0000-4000-8000-000000000002",
            b"",
            "8c3680af3171436969c7fd84b412659c0b770133c922ffc841635709f81f52d1",
        ),
    ],
)
def test_the_vectors(method, target, body, signature):
    request = Request(method, f"http://127.0.0.1:18080/v1/private-hooks{target}", HEADERS, body)
    keys = Credentials("example-ak", "example-sk", "example-project")
    assert signed(request, keys, datetime(2025, 1, 2, 3, 4, 5, tzinfo=UTC)).headers["Authorization"] == (
        "SDK-HMAC-SHA256 Access=example-ak, "
        f"SignedHeaders=client-request-id;content-type;host;user-agent;x-project-id;x-sdk-date, "
        f"Signature={signature}"
    )


def test_the_sdk_variables_come_before_terraforms_and_those_before_the_file(private_home, monkeypatch):
    text = "[basic]\r\nak = file\r\nsk = s%1\r\nproject_id = p\r\nsecurity_token = t\r\n"
    write_files(private_home, {".huaweicloud/credentials": text.encode("utf-16")})
    assert find_credentials() == Credentials("file", "s%1", "p", "t", origin=find_credentials().origin)
    for names in (
        ("HW_ACCESS_KEY", "HW_SECRET_KEY", "HW_PROJECT_ID"),
        ("HUAWEICLOUD_SDK_AK", "HUAWEICLOUD_SDK_SK", "HUAWEICLOUD_SDK_PROJECT_ID"),
    ):
        for name in names:
            monkeypatch.setenv(name, name.lower())
        found = find_credentials()
        assert (found.access_key, found.secret_key, found.security_token) == (*map(str.lower, names[:2]), "")
        assert found.secret_key not in repr(found)


def test_missing_credentials_are_named(monkeypatch):
    with pytest.raises(HookbenchError, match="no Huawei Cloud credentials"):
        find_credentials()
    monkeypatch.setenv("HW_ACCESS_KEY", "a")
    with pytest.raises(HookbenchError, match="lack HW_SECRET_KEY"):
        find_credentials()


def test_a_broken_credentials_file_is_not_quoted(private_home):
    write_files(private_home, {".huaweicloud/credentials": "[basic]\nak = a\nthe-secret-key\n"})
    with pytest.raises(HookbenchError, match="credentials:3:1") as raised:
        find_credentials()
    assert "the-secret-key" not in raised.value.message


def test_temporary_keys_reach_rfs_and_obs_but_not_the_download(root, cli, wire, monkeypatch):
    monkeypatch.setenv("HUAWEICLOUD_SDK_SECURITY_TOKEN", "sandbox")
    write_files(root / "sizes", {"more.rego": "package policy\n\nimport rego.v1\n\nmore := 1\n"})
    assert cli("publish", "sizes", "-y").code == 0
    upload, create = wire.writes
    assert upload.headers["X-Obs-Security-Token"] == create.headers["X-Security-Token"] == "sandbox"
    download = next(seen for seen in wire.seen if seen.line.startswith("GET /obs/"))
    assert set(download.headers) <= {"Host", "Accept", "Accept-Encoding", "User-Agent"}


def test_an_iam_token_stands_in_for_keys(root, cli, wire, monkeypatch):
    for name in ("HUAWEICLOUD_SDK_AK", "HUAWEICLOUD_SDK_SK"):
        monkeypatch.delenv(name)
    monkeypatch.setenv("HW_AUTH_TOKEN", "sandbox")
    assert cli("publish", "sizes", "-y").code == 0
    assert wire.writes[0].headers["X-Auth-Token"] == "sandbox"
    assert "Authorization" not in wire.writes[0].headers
