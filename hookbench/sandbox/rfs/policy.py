"""Takes a request's policy from its body or from OBS, and checks its size, format and syntax."""

import io
import re
import zipfile
import zlib
from urllib.parse import unquote, urlsplit

from hookbench.sandbox.rfs.gateway import MISSING_PARAMETER
from hookbench.sandbox.service import Rejected, is_loopback, service
from hookbench.sandbox.store import Record

FIELDS = ("policy_body", "policy_uri")

_BYTES = 1_000_000
_FILES = 100


def accepted_policy(body: Record) -> bytes:
    if not any(field in body for field in FIELDS):
        raise Rejected(400, "missing parameter: policy_body or policy_uri", MISSING_PARAMETER)
    if all(field in body for field in FIELDS):
        raise Rejected(400, "policy_body and policy_uri exclude each other")
    key, content = _fetch(body["policy_uri"]) if "policy_uri" in body else ("", body["policy_body"].encode())
    if len(content) >= _BYTES:
        raise Rejected(400, "the policy must be under 1 MB")
    files = _unpack(content) if key.endswith(".zip") else {"policy.rego": content}
    try:
        sources = {name: data.decode() for name, data in files.items()}
    except UnicodeDecodeError:
        raise Rejected(400, "the policy must be UTF-8") from None
    _compile(sources)
    return content


def _fetch(uri: str) -> tuple[str, bytes]:
    """From the sandbox's own store, whichever way the address is spelled."""
    try:
        parts = urlsplit(uri)
    except ValueError:
        parts = urlsplit("")
    path = unquote(parts.path)
    if is_loopback(parts.hostname) and (local := re.fullmatch(r"/obs/([^/]+)/(.+)", path)):
        bucket, key = local[1], local[2]
    elif hosted := re.fullmatch(r"(.+?)(\.obs)?\.[a-z0-9-]+\.myhuaweicloud\.(com|eu)", parts.hostname or ""):
        bucket, key = hosted[1], path[1:]
    else:
        raise Rejected(400, "policy_uri must be an OBS address")
    if not key.endswith((".rego", ".zip")):
        raise Rejected(400, "policy_uri must end in .rego or .zip")
    with service().store.reading() as records:
        content = records.content("object", key, bucket)
    if content is None:
        raise Rejected(400, f"policy_uri names nothing that was uploaded to the sandbox: {bucket}/{key}")
    return key, content


def _unpack(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            _check_members(members)
            return {member.filename: archive.open(member).read(member.file_size) for member in members}
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, EOFError, ValueError, OSError):
        raise Rejected(400, "the policy is not a readable zip file") from None


def _check_members(members: list[zipfile.ZipInfo]) -> None:
    if not 0 < len(members) <= _FILES:
        raise Rejected(400, f"the zip must hold 1 to {_FILES} files")
    if sum(member.file_size for member in members) >= _BYTES:
        raise Rejected(400, "the zip must be under 1 MB when unpacked")
    for name in (member.filename for member in members):
        if len(name) > 2048 or len(name.rpartition("/")[2].encode()) > 255:
            raise Rejected(400, "a path in the zip is over 2048 characters, or a file name over 255 bytes")
        if not name.endswith(".rego"):
            raise Rejected(400, f"the zip may hold only .rego files, not {name}")


def _compile(sources: dict[str, str]) -> None:
    """Only that it compiles: RFS takes a policy without `hook_result`, and then ignores it."""
    for problem in service().engines.rego.compile(sources).errors:
        raise Rejected(400, f"the policy is not valid Rego: {problem.place}: {problem.message}")
