"""The connection to a webhook server.

Not `platforms.http`: that adds headers, respells the path and repeats requests, and here the bytes on the
wire must be the ones that were previewed.
"""

import os
import ssl
from base64 import b64encode
from http.client import HTTPConnection, HTTPSConnection
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.vcd.href import Href
from hookbench.platforms.vcd.receiving.certificate import own_certificate_path


def require_private(href: Href) -> None:
    if not href.secure and not href.is_loopback:
        message = f"plain HTTP would carry the request to {href.host} in the clear"
        raise Refusal(message, "Use https; plain http is for loopback only.")


def connection_to(href: Href, seconds: float, ca_bundle: Path | None) -> HTTPConnection:
    """Not yet connected."""
    require_private(href)
    host = href.host.strip("[]")
    if not href.secure:
        return HTTPConnection(host, href.port, timeout=seconds)
    context = _trust(href, ca_bundle)
    named = "" if href.is_loopback or proxy_bypass(host) else getproxies().get("https", "")
    if not named:
        return HTTPSConnection(host, href.port, timeout=seconds, context=context)
    try:
        proxy = urlsplit(named if "//" in named else f"http://{named}")
        if proxy.scheme != "http" or not proxy.hostname:
            raise ValueError
        connection = HTTPSConnection(proxy.hostname, proxy.port or 80, timeout=seconds, context=context)
    except ValueError:
        raise HookbenchError("HTTPS_PROXY names no usable proxy", "Write http://HOST:PORT.") from None
    login = b64encode(unquote(f"{proxy.username}:{proxy.password or ''}").encode()).decode()
    connection.set_tunnel(
        host, href.port, {"Proxy-Authorization": f"Basic {login}"} if proxy.username else {}
    )
    return connection


def _trust(href: Href, ca_bundle: Path | None) -> ssl.SSLContext:
    bundle = ca_bundle or os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")
    try:
        context = ssl.create_default_context(cafile=bundle)
        if href.is_loopback and not ca_bundle and own_certificate_path().is_file():
            context.load_verify_locations(bundle := own_certificate_path())
    except OSError as error:
        cause = "it holds no PEM certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise HookbenchError(f"{bundle}: not a usable CA bundle: {cause}", "Give a PEM file.") from None
    return context
