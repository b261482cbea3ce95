"""VCD's request signature: HMAC-SHA512 over the host, the date, the path and the body's digest."""

import hashlib
import hmac
import re
from base64 import b64encode
from collections.abc import Mapping
from typing import NamedTuple

ALGORITHM = "hmac-sha512"
DIGEST_HEADER, SIGNATURE_HEADER = "x-vcloud-digest", "x-vcloud-signature"
TARGET = "(request-target)"
SIGNED = ("host", "date", TARGET, "digest")

_PARAMETER = r'([A-Za-z]+)="([^"]*)"'


class SignatureHeader(NamedTuple):
    algorithm: str
    names: tuple[str, ...]
    signature: str

    def __str__(self) -> str:
        return f'algorithm="{self.algorithm}",headers="{" ".join(self.names)}",signature="{self.signature}"'


def parse_signature_header(value: str) -> SignatureHeader | None:
    """With or without spaces after the commas. None if it is malformed, or says anything twice."""
    if not re.fullmatch(rf"{_PARAMETER}(?:[ \t]*,[ \t]*{_PARAMETER})*", value.strip()):
        return None
    pairs = re.findall(_PARAMETER, value)
    found = dict(pairs)
    if len(found) < len(pairs) or not found.keys() >= {"algorithm", "headers", "signature"}:
        return None
    return SignatureHeader(found["algorithm"], tuple(found["headers"].lower().split()), found["signature"])


def digest_of(body: bytes) -> str:
    return "SHA-512=" + b64encode(hashlib.sha512(body).digest()).decode()


def signed_values(host: str, date: str, path: str, digest: str) -> dict[str, str]:
    return dict(zip(SIGNED, (host, date, f"post {path}", digest), strict=True))


def signing_string(values: Mapping[str, str]) -> str:
    return "\n".join(f"{name}: {value}" for name, value in values.items())


def signature_of(text: str, key: bytes) -> str:
    return b64encode(hmac.digest(key, text.encode("utf-8", "replace"), "sha512")).decode()


def key_bytes(key: str) -> bytes:
    """UTF-8. Under a C locale, a variable's bytes come as escapes, and go back as they came."""
    return key.encode("utf-8", "surrogateescape")
