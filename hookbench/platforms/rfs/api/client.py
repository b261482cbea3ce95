"""The ten private-hook operations, and the upload to OBS."""

import json
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode, urljoin, urlsplit
from uuid import uuid4

from hookbench.errors import HookbenchError
from hookbench.platforms.addresses import is_loopback, segment
from hookbench.platforms.http import MOST_PAGES, USER_AGENT, Http, Request
from hookbench.platforms.remote import Conflict
from hookbench.platforms.replies import Reply, table_in, text_in
from hookbench.platforms.rfs.api.credentials import Credentials
from hookbench.platforms.rfs.api.endpoints import Bucket
from hookbench.platforms.rfs.api.signing import signed, signed_upload

Record = dict[str, Any]
_HOOKS = "/v1/private-hooks"
_PAGE = 1000


class Call(NamedTuple):
    """One operation, ready to be shown or sent."""

    method: str
    path: str
    query: Mapping[str, str | int] = {}
    body: Record | None = None

    @property
    def target(self) -> str:
        query = urlencode({key: value for key, value in self.query.items() if value}, quote_via=quote)
        return f"{self.path}?{query}" if query else self.path


def _path(name: str, *rest: str) -> str:
    return "/".join([_HOOKS, *map(segment, (name, *rest))])


def create_hook(fields: Record) -> Call:
    return Call("POST", _HOOKS, body=fields)


def update_hook(name: str, hook_id: str, fields: Record) -> Call:
    return Call("PATCH", _path(name, "metadata"), body={"hook_id": hook_id, **fields})


def delete_hook(name: str, hook_id: str) -> Call:
    return Call("DELETE", _path(name), {"hook_id": hook_id})


def create_version(name: str, hook_id: str, fields: Record) -> Call:
    return Call("POST", _path(name, "versions"), body={"hook_id": hook_id, **fields})


def delete_version(name: str, hook_id: str, version: str) -> Call:
    return Call("DELETE", _path(name, "versions", version), {"hook_id": hook_id})


class RfsClient:
    def __init__(self, endpoint: str, credentials: Credentials, ca_bundle: str | None = None) -> None:
        self.endpoint = endpoint
        self.credentials = credentials
        self._http = Http("RFS", ca_bundle)
        self._obs = Http("OBS", ca_bundle)
        for http in (self._http, self._obs):
            http.hide(credentials.secret_key, credentials.security_token, credentials.iam_token)

    def list_hooks(self) -> Iterator[list[Record]]:
        return self._pages(Call("GET", _HOOKS), "hooks", "hook_name")

    def list_versions(self, name: str, hook_id: str) -> Iterator[list[Record]]:
        call = Call("GET", _path(name, "versions"), {"hook_id": hook_id})
        return self._pages(call, "versions", "hook_version")

    def show_hook(self, name: str) -> Record | None:
        return self._record(Call("GET", _path(name, "metadata")), "hook_id")

    def show_version(self, name: str, hook_id: str, version: str) -> Record | None:
        call = Call("GET", _path(name, "versions", version, "metadata"), {"hook_id": hook_id})
        return self._record(call, "hook_version")

    def download_policy(self, name: str, hook_id: str, version: str) -> bytes | None:
        reply = self._send(Call("GET", _path(name, "versions", version, "policies"), {"hook_id": hook_id}))
        if self._is_absent(reply):
            return None
        if reply.status >= 400:
            raise self._refused(reply)
        url = self._download_url(reply)
        # The URL is a credential in itself, and needs none of ours.
        self._obs.hide(url, *urlsplit(url).query.split("&"))
        policy = self._obs.send(lambda: Request("GET", url))
        if policy.status != 200:
            raise policy.error("Try again: each download gets a new link.")
        return policy.body

    def write(self, call: Call) -> None:
        if not (reply := self._send(call)).ok:
            raise self._refused(reply)

    def upload(self, bucket: Bucket, key: str, data: bytes) -> None:
        """`key` is percent-encoded, and names the content: a second upload changes nothing."""
        url, resource = f"{bucket.url}/{key}", f"/{bucket.name}/{key}"
        reply = self._obs.send(
            lambda: signed_upload(url, resource, data, self.credentials, datetime.now(UTC)), repeatable=True
        )
        if not reply.ok:
            hint = f"Check that the bucket {bucket.name} is in the remote's region, and yours to write to."
            raise reply.error(hint if reply.status in (403, 404) else "")

    def close(self) -> None:
        self._http.close()
        self._obs.close()

    def _send(self, call: Call) -> Reply:
        body = b"" if call.body is None else json.dumps(call.body).encode()

        def build() -> Request:
            headers = {
                "Client-Request-Id": str(uuid4()),
                "Content-Type": "application/json",
                "User-Agent": USER_AGENT,
            }
            request = Request(call.method, self.endpoint + call.target, headers, body)
            return signed(request, self.credentials, datetime.now(UTC))

        return self._http.send(build)

    def _record(self, call: Call, required: str) -> Record | None:
        reply = self._send(call)
        if self._is_absent(reply):
            return None
        if not reply.ok:
            raise self._refused(reply)
        if not text_in(record := reply.json(), required):
            raise reply.unexpected(f"without `{required}`")
        return record

    def _pages(self, call: Call, key: str, required: str) -> Iterator[list[Record]]:
        markers = [""]
        while True:
            reply = self._send(call._replace(query={**call.query, "marker": markers[-1], "limit": _PAGE}))
            if not reply.ok:
                raise self._refused(reply)
            body = reply.json()
            yield reply.records(body, key, required)
            if not (marker := text_in(table_in(body, "page_info"), "next_marker")):
                return
            if marker in markers or len(markers) == MOST_PAGES:
                raise reply.unexpected("its pages never end")
            markers.append(marker)

    def _download_url(self, reply: Reply) -> str:
        try:
            url = urljoin(self.endpoint, reply.headers.get("Location", ""))
            allowed = is_loopback(self.endpoint) if is_loopback(url) else urlsplit(url).scheme == "https"
        except ValueError:
            allowed = False
        if reply.status < 300 or "Location" not in reply.headers or not allowed:
            raise reply.unexpected("not with an https link to the policy")
        return url

    @staticmethod
    def _is_absent(reply: Reply) -> bool:
        """A 404 from the gateway, or from some other web server, says nothing about the hook."""
        return reply.status == 404 and not text_in(reply.json(), "error_code").startswith("APIGW")

    def _refused(self, reply: Reply) -> HookbenchError:
        if reply.status == 409:
            return Conflict(reply.summary, reply.error().hint)
        if reply.status == 401:
            return reply.error(
                f"Check {self.credentials.origin}, the project's region, and this machine's clock."
            )
        return reply.error()
