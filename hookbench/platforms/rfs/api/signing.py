"""The two ways in which Huawei Cloud signs a request: its API gateway's, and OBS's."""

import hmac
from base64 import b64encode
from datetime import datetime
from email.utils import format_datetime
from hashlib import md5, sha256
from urllib.parse import urlsplit

from hookbench.platforms.http import Request
from hookbench.platforms.rfs.api.credentials import Credentials

_ALGORITHM = "SDK-HMAC-SHA256"


def signed(request: Request, credentials: Credentials, now: datetime) -> Request:
    """Signs every header that `request` has. Its path and query must be percent-encoded already."""
    url = urlsplit(request.url)
    date = now.strftime("%Y%m%dT%H%M%SZ")
    headers = {**request.headers, "X-Project-Id": credentials.project_id}
    if credentials.iam_token:
        return request._replace(headers=headers | {"X-Auth-Token": credentials.iam_token})
    headers |= {"Host": url.netloc, "X-Sdk-Date": date}
    if credentials.security_token:
        headers["X-Security-Token"] = credentials.security_token
    lowered = sorted((name.lower(), value.strip()) for name, value in headers.items())
    names = ";".join(name for name, _ in lowered)
    canonical = (
        request.method,
        url.path.removesuffix("/") + "/",
        "&".join(sorted(url.query.split("&"), key=lambda pair: pair.partition("="))),
        "".join(f"{name}:{value}\n" for name, value in lowered),
        names,
        sha256(request.body).hexdigest(),
    )
    text = "\n".join((_ALGORITHM, date, sha256("\n".join(canonical).encode()).hexdigest()))
    signature = hmac.digest(credentials.secret_key.encode(), text.encode(), "sha256").hex()
    authorization = (
        f"{_ALGORITHM} Access={credentials.access_key}, SignedHeaders={names}, Signature={signature}"
    )
    return request._replace(headers=headers | {"Authorization": authorization})


def signed_upload(url: str, resource: str, data: bytes, credentials: Credentials, now: datetime) -> Request:
    """The PUT of a zip to OBS. `resource` is /bucket/key, percent-encoded."""
    headers = {
        "Content-MD5": b64encode(md5(data, usedforsecurity=False).digest()).decode(),
        "Content-Type": "application/zip",
        "Date": format_datetime(now, usegmt=True),
    }
    lines = ["PUT", *headers.values()]
    if credentials.security_token:
        headers["x-obs-security-token"] = credentials.security_token
        lines.append(f"x-obs-security-token:{credentials.security_token}")
    signature = hmac.digest(credentials.secret_key.encode(), "\n".join([*lines, resource]).encode(), "sha1")
    headers["Authorization"] = f"OBS {credentials.access_key}:{b64encode(signature).decode()}"
    return Request("PUT", url, headers, data)
