"""OBS, as far as RFS needs it: signed uploads and pre-signed downloads. Every bucket exists."""

import base64
import hashlib
import hmac
import re
import time
from urllib.parse import quote, urlencode
from xml.sax.saxutils import escape

from flask import Blueprint, Response, request
from werkzeug.http import parse_date

from hookbench.sandbox import CREDENTIAL
from hookbench.sandbox.service import Rejected, empty_reply, is_recent, service

routes = Blueprint("obs", __name__, url_prefix="/obs")

RFS_BUCKET = "rfs-private-hooks"
"""Where RFS keeps its own copy of each version's policy."""

_LINK_SECONDS = 5 * 60
_FOREIGN_CREDENTIALS = ("Authorization", "X-Auth-Token", "X-Security-Token")


@routes.put("/<bucket>/<path:key>")
def upload(bucket: str, key: str) -> Response:
    _check_header_signature(bucket, key)
    if not re.fullmatch(r"[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]", bucket):
        raise Rejected(400, "the bucket name is not valid", "InvalidBucketName")
    if bucket == RFS_BUCKET:
        raise Rejected(403, "this bucket belongs to RFS", "AccessDenied")
    content = request.get_data()
    digest = hashlib.md5(content, usedforsecurity=False)
    if request.headers.get("Content-MD5") not in (None, base64.b64encode(digest.digest()).decode()):
        raise Rejected(400, "Content-MD5 does not match the body", "BadDigest")
    with service().store.writing() as records:
        records.put("object", key, {}, bucket, content)
    return empty_reply(200, {"ETag": f'"{digest.hexdigest()}"'})


@routes.get("/<bucket>/<path:key>")
def download(bucket: str, key: str) -> Response:
    (_check_link if "Signature" in request.args else _check_header_signature)(bucket, key)
    with service().store.reading() as records:
        content = records.content("object", key, bucket)
    if content is None:
        raise Rejected(404, "the key does not exist", "NoSuchKey")
    return Response(content, content_type="application/octet-stream")


def presigned_url(bucket: str, key: str) -> str:
    expires = str(int(time.time()) + _LINK_SECONDS)
    signature = _sign(f"GET\n\n\n{expires}\n{_resource(bucket, key)}")
    query = urlencode({"AccessKeyId": CREDENTIAL, "Expires": expires, "Signature": signature})
    return f"{request.host_url}obs{_resource(bucket, key)}?{query}"


def error_reply(rejected: Rejected) -> Response:
    fields = f"<Code>{rejected.code or 'InvalidRequest'}</Code><Message>{escape(rejected.message)}</Message>"
    document = f'<?xml version="1.0" encoding="UTF-8"?><Error>{fields}</Error>'
    return Response(document, rejected.status, content_type="application/xml")


def _check_link(bucket: str, key: str) -> None:
    if any(name in request.headers for name in _FOREIGN_CREDENTIALS):
        raise Rejected(400, "a pre-signed URL takes no other credentials", "InvalidArgument")
    expires = request.args.get("Expires", "")
    signed = f"GET\n\n\n{expires}\n{_resource(bucket, key)}"
    _compare(request.args.get("AccessKeyId", ""), request.args["Signature"], signed)
    if request.args.get("Expires", 0, type=int) < time.time():
        raise Rejected(403, "the URL has expired", "AccessDenied")


def _check_header_signature(bucket: str, key: str) -> None:
    headers = request.headers
    if not (given := re.fullmatch(r"OBS ([^:]+):(.+)", headers.get("Authorization", ""))):
        raise Rejected(403, "the request is not signed", "AccessDenied")
    date = parse_date(headers.get("x-obs-date") or headers.get("Date"))
    if not date or not is_recent(date):
        raise Rejected(403, "Date is missing, or more than 15 minutes off", "RequestTimeTooSkewed")
    if headers.get("x-obs-security-token", CREDENTIAL) != CREDENTIAL:
        raise Rejected(403, "the security token is not valid", "InvalidToken")
    lines = [request.method, headers.get("Content-MD5", ""), headers.get("Content-Type", "")]
    lines.append("" if "x-obs-date" in headers else headers["Date"])
    own = sorted((name.lower(), value) for name, value in headers if name.lower().startswith("x-obs-"))
    lines += [f"{name}:{value.strip()}" for name, value in own]
    _compare(given[1], given[2], "\n".join([*lines, _resource(bucket, key)]))


def _compare(access_key: str, signature: str, signed: str) -> None:
    if access_key != CREDENTIAL:
        raise Rejected(403, "the access key does not exist", "InvalidAccessKeyId")
    if not hmac.compare_digest(signature.encode(), _sign(signed).encode()):
        raise Rejected(403, "the signature does not match the request", "SignatureDoesNotMatch")


def _sign(text: str) -> str:
    return base64.b64encode(hmac.digest(CREDENTIAL.encode(), text.encode(), "sha1")).decode()


def _resource(bucket: str, key: str) -> str:
    return quote(f"/{bucket}/{key}")
