"""Calls to a service's API: bounded in time and size, and repeated only where that is safe."""

import os
import ssl
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from typing import NamedTuple
from urllib.parse import urlsplit

import requests
import urllib3
from requests.adapters import HTTPAdapter
from requests.utils import get_environ_proxies

from hookbench import __version__
from hookbench.errors import HookbenchError
from hookbench.limits import MB
from hookbench.platforms.addresses import is_loopback
from hookbench.platforms.backoff import ATTEMPTS, LONGEST_PAUSE, pause
from hookbench.platforms.remote import Unconfirmed
from hookbench.platforms.replies import Reply

USER_AGENT = f"hookbench/{__version__}"
CONNECT_SECONDS = 10.0
REPLY_SECONDS = 60.0
REPLY_BYTES = 32 * MB
MOST_PAGES = 1_000
_CA_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE")


class Request(NamedTuple):
    method: str
    url: str
    headers: Mapping[str, str] = {}
    body: bytes = b""


class Unreachable(HookbenchError):
    """No whole reply came."""

    def __init__(self, message: str, hint: str, *, sent: bool, passing: bool) -> None:
        super().__init__(message, hint)
        self.sent = sent
        """The service may have got the request."""
        self.passing = passing
        """Another try soon may do better."""


class Http:
    """A bare adapter, not a session: that would add cookies and .netrc passwords, and follow redirects."""

    def __init__(self, service: str, ca_bundle: str | None = None) -> None:
        self.service = service
        self._ca_bundle = ca_bundle or next(filter(None, map(os.environ.get, _CA_VARIABLES)), None)
        self._adapter = HTTPAdapter()
        self._secrets: frozenset[str] = frozenset()

    def hide(self, *secrets: str) -> None:
        """Keep these out of every message. A very short one would only garble ordinary words."""
        self._secrets |= {secret for secret in secrets if len(secret) >= 8}

    def send(self, build: Callable[[], Request], *, repeatable: bool = False) -> Reply:
        """`build` is called for each attempt, so that dates and signatures are fresh.

        A write that is not `repeatable` is tried again only if it was surely not carried out. If that
        cannot be known, `Unconfirmed` is raised.
        """
        attempt = 0
        while True:
            attempt += 1
            request = build()
            safe = repeatable or request.method == "GET"
            try:
                reply = self._exchange(request)
            except Unreachable as error:
                if error.sent and not safe:
                    raise Unconfirmed(error.message, error.hint) from None
                if attempt == ATTEMPTS or not error.passing:
                    raise
                pause(attempt)
                continue
            if reply.status >= 500 and not safe:
                doubt = Unconfirmed(reply.summary, reply.error().hint)
                doubt.retry_after = reply.retry_after
                raise doubt
            passing = reply.status == 429 or reply.status >= 500
            if not passing or attempt == ATTEMPTS or reply.retry_after > LONGEST_PAUSE:
                return reply
            pause(attempt, reply.retry_after)

    def _exchange(self, request: Request) -> Reply:
        headers = {"User-Agent": USER_AGENT, "Accept": "*/*", **request.headers}
        deadline = time.monotonic() + REPLY_SECONDS
        try:
            response = self._adapter.send(
                requests.Request(request.method, request.url, headers, data=request.body).prepare(),
                stream=True,
                timeout=(CONNECT_SECONDS, REPLY_SECONDS),
                verify=self._ca_bundle or True,
                proxies={} if is_loopback(request.url) else get_environ_proxies(request.url),
            )
            with closing(response):
                body = self._read(response, deadline)
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            raise self._explain(error, urlsplit(request.url).netloc) from None
        sent_id = headers.get("Client-Request-Id", "")
        return Reply(self.service, response.status_code, response.headers, body, sent_id, self._secrets)

    def _read(self, response: requests.Response, deadline: float) -> bytes:
        body = bytearray()
        while chunk := response.raw.read1(1 << 16, decode_content=True):
            body += chunk
            if len(body) > REPLY_BYTES:
                message = f"the reply of {self.service} is larger than the limit of {REPLY_BYTES // MB} MB"
                raise Unreachable(message, "Check the endpoint.", sent=True, passing=False)
            if time.monotonic() > deadline:
                raise TimeoutError
        return bytes(body)

    def _explain(self, error: Exception, host: str) -> Unreachable:
        """In our own words: the library's would show the URL, which may be pre-signed, or a header."""
        causes = list(_causes(error))
        place = f"{self.service} at {host}"

        def among(*kinds: type[BaseException]) -> bool:
            return any(isinstance(cause, kinds) for cause in causes)

        reason = next((c.strerror for c in reversed(causes) if isinstance(c, OSError) and c.strerror), "")
        if untrusted := next((c for c in causes if isinstance(c, ssl.SSLCertVerificationError)), None):
            message = f"the certificate of {place} is not trusted: {untrusted.verify_message}"
            return Unreachable(message, "Give its CA with --ca-bundle FILE.", sent=False, passing=False)
        if among(requests.exceptions.ProxyError):
            message = f"cannot reach {place} through the proxy: {reason or 'it refused'}"
            return Unreachable(message, "Check HTTPS_PROXY and NO_PROXY.", sent=False, passing=False)
        if among(urllib3.exceptions.ConnectTimeoutError):
            message = f"cannot reach {place}: {reason or f'no connection in {CONNECT_SECONDS:g} s'}"
            return Unreachable(message, "Check the address and the network.", sent=False, passing=False)
        if among(TimeoutError, urllib3.exceptions.ReadTimeoutError):
            message = f"{place} gave no whole reply in {REPLY_SECONDS:g} s"
            return Unreachable(message, "Try again later.", sent=True, passing=False)
        if among(ssl.SSLError):
            hint = "Check that the address speaks https, and that any CA bundle is a PEM file."
            return Unreachable(f"TLS with {place} failed: {reason}", hint, sent=True, passing=False)
        if among(urllib3.exceptions.HTTPError) and not among(ValueError):
            message = f"the connection to {place} was lost before the reply was whole"
            return Unreachable(message, "Try again.", sent=True, passing=True)
        hint = "Check the address, the proxy variables and the path of the CA bundle."
        return Unreachable(f"no exchange with {place} was possible", hint, sent=True, passing=False)

    def close(self) -> None:
        self._adapter.close()


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__
