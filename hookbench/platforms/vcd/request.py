"""The signed request. One value is previewed, copied as curl and sent, so the three cannot differ."""

from collections.abc import Mapping
from datetime import UTC
from email.utils import format_datetime, formatdate, parsedate_to_datetime
from typing import NamedTuple

from hookbench import __version__
from hookbench.errors import HookbenchError
from hookbench.platforms.vcd import signing
from hookbench.platforms.vcd.href import Href
from hookbench.text import one_line

_USUAL_HEADERS = {
    "content-type": "application/json",
    "accept": "*/*",
    "cache-control": "no-cache",
    "pragma": "no-cache",
    "user-agent": f"Apache-CXF (hookbench/{__version__})",
}
_RESERVED = ("host", "date", "content-length", "transfer-encoding")


class Payload(NamedTuple):
    """What a behavior's author decides."""

    body: str
    headers: Mapping[str, str | None] = {}
    """The template's `header_` variables. None for one that has no text."""


class SignedRequest(NamedTuple):
    href: Href
    headers: Mapping[str, str]
    body: str
    signing_string: str

    @property
    def head(self) -> str:
        """The request line and the headers."""
        lines = (f"{name}: {value}" for name, value in self.headers.items())
        return "\n".join([f"POST {self.href.target} HTTP/1.1", *lines])

    def showing(self, payload: Payload) -> "SignedRequest":
        """With a masked payload in place of the signed one."""
        return self._replace(headers=_headers(payload, self.headers), body=payload.body)


def is_reserved(header: str) -> bool:
    return header.lower() in _RESERVED or header.lower().startswith("x-vcloud-")


def header_in(headers: Mapping[str, str | None], wanted: str) -> str | None:
    return next((value for name, value in headers.items() if name.lower() == wanted), None)


def media_type(content_type: str | None) -> str:
    return (content_type or "").partition(";")[0].strip().lower()


def is_json(content_type: str | None) -> bool:
    return media_type(content_type).endswith(("/json", "+json"))


def sign(payload: Payload, href: Href, key: str, date: str | None = None) -> SignedRequest:
    body, date = payload.body.encode(), date or formatdate(usegmt=True)
    digest = signing.digest_of(body)
    text = signing.signing_string(signing.signed_values(href.host, date, href.path, digest))
    signature = signing.signature_of(text, signing.key_bytes(key))
    reserved = {
        "host": href.authority,
        "date": date,
        "content-length": str(len(body)),
        signing.DIGEST_HEADER: digest,
        signing.SIGNATURE_HEADER: str(signing.SignatureHeader(signing.ALGORITHM, signing.SIGNED, signature)),
    }
    return SignedRequest(href, _headers(payload, reserved), payload.body, text)


def _headers(payload: Payload, signed: Mapping[str, str]) -> dict[str, str]:
    own = {n: v.strip(" \t") for n, v in payload.headers.items() if v is not None and not is_reserved(n)}
    usual = {name: value for name, value in _USUAL_HEADERS.items() if header_in(own, name) is None}
    return {"host": signed["host"], **own, **usual, **{n: v for n, v in signed.items() if is_reserved(n)}}


def http_date(text: str) -> str:
    """In the one spelling that HTTP has. A date with no zone is in GMT."""
    try:
        moment = parsedate_to_datetime(text)
        return format_datetime(moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC), usegmt=True)
    except (ValueError, OverflowError):
        hint = 'Write it as "Thu, 02 Jan 2025 03:04:05 GMT".'
        raise HookbenchError(f"`{one_line(text)}` is not an HTTP date", hint) from None
