import io
import zipfile

import pytest
import requests

from hookbench.sandbox import obs
from tests.sandbox.callers import POLICY


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def link(rfs):
    reply = rfs("GET", "/a/versions/1.0.0/policies")
    assert reply.status_code == 307
    return reply.headers["Location"]


@pytest.mark.parametrize(
    "base", ["http://127.0.0.1:1/obs/policies", "https://policies.obs.cn-north-4.myhuaweicloud.com"]
)
def test_an_uploaded_zip_becomes_a_version_that_later_uploads_do_not_change(rfs, base):
    content = zipped({"policy.rego": POLICY, "lib/more.rego": "package more\n"})
    assert rfs.upload("a/1.0.0%2Bb.zip", content).status_code == 200
    assert rfs.create(policy_body=None, policy_uri=f"{base}/a/1.0.0%2Bb.zip").status_code == 201
    rfs.upload("a/1.0.0%2Bb.zip", b"other")
    assert requests.get(link(rfs)).content == content


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"secret": "other"}, "SignatureDoesNotMatch"),
        ({"date": "Thu, 02 Jan 2025 03:04:05 GMT"}, "RequestTimeTooSkewed"),
        ({"md5": "1B2M2Y8AsgTpgAmY7PhCfg=="}, "BadDigest"),
    ],
)
def test_a_bad_upload_is_refused(rfs, options, code):
    assert f"<Code>{code}</Code>" in rfs.upload("a.zip", b"content", **options).text


@pytest.mark.parametrize(
    ("key", "content", "cause"),
    [
        ("a.txt", POLICY, ".rego or .zip"),
        ("a.zip", b"not a zip", "readable zip"),
        ("a.rego", b"# \xff", "UTF-8"),
        ("a.rego", b"#" * 1_000_000, "under 1 MB"),
        ("a.zip", zipped({"a.rego": "#" * 1_000_000}), "unpacked"),
        ("a.zip", zipped({f"{number}.rego": POLICY for number in range(101)}), "100 files"),
        ("a.zip", zipped({"x" * 251 + ".rego": POLICY}), "255 bytes"),
        ("a.zip", zipped({"policy.rego": POLICY, "data.json": "{}"}), "data.json"),
        ("a.zip", zipped({"policy.rego": POLICY, "bad.rego": "package"}), "bad.rego:1"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_bad_policy_file_is_refused(rfs, key, content, cause):
    reply = rfs.create(policy_body=None, policy_uri=rfs.upload(key, content).url)
    assert reply.status_code == 400
    assert cause in reply.json()["error_msg"]


def test_a_policy_uri_is_never_fetched(rfs, receiver):
    reply = rfs.create(
        policy_body=None, policy_uri=f"http://127.0.0.1:{receiver.server_port}/obs/policies/a.rego"
    )
    assert "nothing that was uploaded" in reply.json()["error_msg"]


def test_a_download_link_is_signed_expires_and_takes_no_credentials(rfs, monkeypatch):
    rfs.create()
    url = link(rfs)
    assert requests.get(url).text == POLICY
    assert requests.get(url, headers={"X-Auth-Token": "sandbox"}).status_code == 400
    assert requests.get(url.replace("Expires=", "Expires=9")).status_code == 403
    assert requests.get(url.partition("?")[0]).status_code == 403
    monkeypatch.setattr(obs, "_LINK_SECONDS", -5)
    assert "expired" in requests.get(link(rfs)).text
