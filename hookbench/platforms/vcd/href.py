"""The address of a webhook, and the parts of it that go into a request."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from hookbench.errors import HookbenchError
from hookbench.platforms.addresses import is_loopback

PLACEHOLDER = "https://example.invalid/webhook"

# Strict, so that no two URL parsers can disagree on the host.
_SHAPE = re.compile(r"(?ai:https?://(?:[a-z0-9._-]+|\[[0-9a-f:.]+\])(?::\d{1,5})?)(?:[/?#][^\s\\]*)?")
_AS_WRITTEN = "%/?&=:@+,;!$'()*"


class Href(NamedTuple):
    secure: bool
    authority: str
    """The Host header: with the port, if one is written."""
    target: str
    """The path and the query, as in the request line."""
    path: str
    """As it is signed: decoded, and empty if none is written."""

    @property
    def url(self) -> str:
        return f"{'https' if self.secure else 'http'}://{self.authority}{self.target}"

    @property
    def host(self) -> str:
        return without_port(self.authority)

    @property
    def port(self) -> int:
        return urlsplit(self.url).port or (443 if self.secure else 80)

    @property
    def is_loopback(self) -> bool:
        return is_loopback(self.url)


def without_port(authority: str) -> str:
    return re.sub(r":\d*$", "", authority)


def parse_href(url: str) -> Href:
    """The error does not repeat `url`, which may hold a password."""
    try:
        parts = urlsplit(url)
        if _SHAPE.fullmatch(url) and url.isprintable() and parts.port != 0:
            target = quote((parts.path or "/") + (f"?{parts.query}" if parts.query else ""), _AS_WRITTEN)
            return Href(parts.scheme == "https", parts.netloc, target, unquote(parts.path))
    except ValueError:
        pass
    raise HookbenchError(
        "the address is not a URL that a webhook can be sent to",
        "Write https://HOST[:PORT]/PATH, with an ASCII host and no spaces, user name or password.",
    )
