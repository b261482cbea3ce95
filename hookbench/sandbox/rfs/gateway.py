"""What stands before every RFS operation: authentication, required headers and the error format."""

import hashlib
import hmac
import re
from datetime import UTC, datetime
from urllib.parse import quote

from flask import Response, request
from werkzeug.wrappers import Request

from hookbench.sandbox import CREDENTIAL
from hookbench.sandbox.service import Rejected, is_recent, json_reply

MISSING_PARAMETER = "RF.10011001"
UNKNOWN_PARAMETER = "RF.10011002"

_ALGORITHM = "SDK-HMAC-SHA256"
_AUTHORIZATION = re.compile(
    rf"{_ALGORITHM} Access=([^,\s]+), ?SignedHeaders=([^,\s]+), ?Signature=([0-9a-f]+)"
)


def admit() -> None:
    headers = request.headers
    if "X-Auth-Token" not in headers:
        _check_signature()
    elif headers["X-Auth-Token"] != CREDENTIAL:
        raise _unauthenticated("the token is not valid")
    if "Client-Request-Id" not in headers:
        raise Rejected(400, "missing header: Client-Request-Id", MISSING_PARAMETER)
    if not 36 <= len(headers["Client-Request-Id"]) <= 128:
        raise Rejected(400, "Client-Request-Id must have 36 to 128 characters")


def signature_of(sent: Request, signed_headers: list[str], secret_key: str) -> str:
    pairs = sorted(sent.args.items(multi=True))
    canonical = [
        sent.method,
        quote(sent.path.removesuffix("/")) + "/",
        "&".join(f"{quote(key, safe='')}={quote(value, safe='')}" for key, value in pairs),
        "".join(f"{name}:{sent.headers.get(name, '').strip()}\n" for name in sorted(signed_headers)),
        ";".join(signed_headers),
        hashlib.sha256(sent.get_data()).hexdigest(),
    ]
    digest = hashlib.sha256("\n".join(canonical).encode()).hexdigest()
    signed = f"{_ALGORITHM}\n{sent.headers['X-Sdk-Date']}\n{digest}"
    return hmac.new(secret_key.encode(), signed.encode(), "sha256").hexdigest()


def error_reply(rejected: Rejected) -> Response:
    # The service's own codes for hooks are undocumented, so these say no more than the status.
    code = rejected.code or f"RF.00000{rejected.status}"
    return json_reply({"error_code": code, "error_msg": rejected.message}, rejected.status)


def _check_signature() -> None:
    headers = request.headers
    if not (given := _AUTHORIZATION.fullmatch(headers.get("Authorization", ""))):
        raise _unauthenticated(f"there is neither a token nor an {_ALGORITHM} signature")
    access_key, names, signature = given[1], given[2].split(";"), given[3]
    if access_key != CREDENTIAL:
        raise _unauthenticated("the access key does not exist")
    for name in ("host", "x-sdk-date", "x-security-token"):
        if name in headers and name not in names:
            raise _unauthenticated(f"header {name} is not signed")
    if absent := [name for name in (*names, "x-sdk-date") if name not in headers]:
        raise _unauthenticated(f"signed header {absent[0]} is missing")
    _check_date(headers["X-Sdk-Date"])
    if not hmac.compare_digest(signature, signature_of(request, names, CREDENTIAL)):
        raise _unauthenticated("the signature does not match the request")
    if headers.get("X-Security-Token", CREDENTIAL) != CREDENTIAL:
        raise _unauthenticated("the security token is not valid")
    if headers.get("X-Project-Id") != CREDENTIAL:
        raise _unauthenticated("X-Project-Id is missing, or is not a project of this account")


def _check_date(text: str) -> None:
    try:
        date = datetime.strptime(text, "%Y%m%dT%H%M%SZ").replace(tzinfo=UTC)
    except ValueError:
        raise _unauthenticated("X-Sdk-Date must be YYYYMMDDTHHMMSSZ") from None
    if not is_recent(date):
        raise _unauthenticated("the signature has expired: X-Sdk-Date is more than 15 minutes off")


def _unauthenticated(cause: str) -> Rejected:
    return Rejected(401, f"Incorrect IAM authentication information: {cause}", "APIGW.0301")
