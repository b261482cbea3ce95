"""Which addresses credentials may travel to."""

import re
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import quote, urlsplit

from hookbench.errors import HookbenchError
from hookbench.text import one_line

# Strict, so that no two URL parsers can disagree on the host: no user, backslash, query or fragment.
_ENDPOINT = re.compile(r"(https?)://([a-z0-9._-]+|\[[0-9a-f:.]+\])(?::(\d{1,5}))?(/[\w./~-]*)?", re.I | re.A)
_USUAL_PORTS = {"http": 80, "https": 443}


def is_loopback(url: str) -> bool:
    with suppress(ValueError):
        host = urlsplit(url).hostname or ""
        return host == "localhost" or ip_address(host).is_loopback
    return False


def checked_endpoint(url: str) -> str:
    """In one spelling, with no slash at the end."""
    parts = _ENDPOINT.fullmatch(url.strip())
    if not parts or int(parts[3] or 0) > 65535:
        shown = one_line(re.sub(r"//.*@", "//…@", url))
        hint = "Write https://HOST or https://HOST:PORT, with no user name, password or query."
        raise HookbenchError(f"`{shown}` is not the address of a service", hint)
    scheme, path = parts[1].lower(), (parts[4] or "").rstrip("/")
    port = f":{int(parts[3])}" if parts[3] and int(parts[3]) != _USUAL_PORTS[scheme] else ""
    endpoint = f"{scheme}://{parts[2].lower()}{port}{path}"
    if scheme == "http" and not is_loopback(endpoint):
        raise HookbenchError(
            f"{endpoint} would carry credentials in the clear", "Use https; plain http is for loopback only."
        )
    return endpoint


def segment(text: str, safe: str = "") -> str:
    """`text` as one step of a path, whatever it holds."""
    if text in ("", ".", ".."):
        raise HookbenchError(f"`{text}` is not a name", "Give the name as `hookbench list` shows it.")
    return quote(text, safe=safe, errors="replace")
