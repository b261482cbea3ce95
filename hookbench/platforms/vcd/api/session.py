"""Logging in to VCD, and calling it with the bearer token."""

import re
from base64 import b64encode
from threading import Lock
from typing import Any
from urllib.parse import urlencode

from hookbench import exactjson
from hookbench.errors import HookbenchError
from hookbench.platforms.addresses import segment
from hookbench.platforms.http import Http, Request
from hookbench.platforms.replies import Reply, text_in
from hookbench.platforms.vcd.api.credentials import Credentials

CLOUDAPI = "/cloudapi/1.0.0"
API_VERSION = "37.0"


class Session:
    def __init__(
        self,
        endpoint: str,
        credentials: Credentials,
        ca_bundle: str | None = None,
        version: str = API_VERSION,
    ) -> None:
        if not re.fullmatch(r"[0-9]{2,3}\.[0-9]{1,2}", version):
            raise HookbenchError("the `api_version` is not one of VCD's", f"Write it like {API_VERSION}.")
        self.endpoint = endpoint
        self.http = Http("VCD", ca_bundle)
        self.http.hide(credentials.api_token, credentials.password, credentials.bearer)
        self._credentials = credentials
        self._version = version
        self._lock = Lock()
        self._token = ""

    def call(self, method: str, target: str, body: Any = None) -> Reply:
        """A 401 means that nothing was done, so even a write is safe to send again after a new login."""
        data = b"" if body is None else exactjson.encode(body)
        media = "application/json" if target.startswith(CLOUDAPI) else "application/*+json"
        headers = {"Accept": f"{media};version={self._version}", "Content-Type": "application/json"}

        def send(token: str) -> Reply:
            signed = headers | {"Authorization": f"Bearer {token}"}
            return self.http.send(lambda: Request(method, self.endpoint + target, signed, data))

        reply = send(token := self._bearer())
        if reply.status == 401 and not self._credentials.bearer:
            reply = send(self._bearer(expired=token))
        if reply.status == 401:
            raise self._refused(reply)
        return reply

    def _bearer(self, expired: str = "") -> str:
        with self._lock:
            if self._token == expired or not self._token:
                token = self._credentials.bearer or self._log_in()
                if not re.fullmatch(r"[!-~]+", token):
                    raise HookbenchError("the VCD token is empty, or is not plain ASCII", "Get a new one.")
                self.http.hide(token)
                self._token = token
            return self._token

    def _log_in(self) -> str:
        given = self._credentials
        headers = {"Accept": f"application/json;version={self._version}"}
        if given.api_token:
            path = (
                "/oauth/provider/token" if given.is_provider else f"/oauth/tenant/{segment(given.org)}/token"
            )
            headers["Content-Type"] = "application/x-www-form-urlencoded"
            body = urlencode({"grant_type": "refresh_token", "refresh_token": given.api_token}).encode()
        else:
            path, body = f"{CLOUDAPI}/sessions{'/provider' if given.is_provider else ''}", b""
            basic = b64encode(f"{given.user}@{given.org}:{given.password}".encode(errors="replace")).decode()
            self.http.hide(basic)
            headers["Authorization"] = f"Basic {basic}"
        reply = self.http.send(lambda: Request("POST", self.endpoint + path, headers, body), repeatable=True)
        if not reply.ok:
            raise self._refused(reply) if reply.status in (400, 401, 403) else reply.error()
        if given.api_token:
            token = text_in(reply.json(), "access_token")
        else:
            token = reply.headers.get("X-VMWARE-VCLOUD-ACCESS-TOKEN", "")
        if not token:
            raise reply.unexpected("without an access token")
        return token

    def _refused(self, reply: Reply) -> HookbenchError:
        given = self._credentials
        return reply.error(f"Check {given.origin}, and that the organization is {given.org}.")
