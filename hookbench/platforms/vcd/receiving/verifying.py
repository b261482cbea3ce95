"""Checks a request's signature, and if it is wrong, finds out which part is.

A signature only matches or does not. So the usual mistakes are tried, alone and together, until one matches.
"""

import hmac
import re
import time
from base64 import b64decode
from collections.abc import Iterator
from contextlib import suppress
from email.utils import parsedate_to_datetime
from itertools import product
from typing import Any, NamedTuple
from urllib.parse import unquote

from hookbench import exactjson
from hookbench.platforms.vcd import signing
from hookbench.platforms.vcd.href import Href, without_port
from hookbench.platforms.vcd.receiving.captured import Captured
from hookbench.platforms.vcd.secrets import MASK
from hookbench.text import one_line

_OLD_SECONDS = 300
_SIGNATURE_FORM = 'algorithm="...",headers="...",signature="..."'


class Fault(NamedTuple):
    part: str
    """"header", "digest", "host", "path" or "key"."""
    message: str


class Verification(NamedTuple):
    faults: tuple[Fault, ...]
    notes: tuple[str, ...] = ()
    signing_string: str = ""
    """The one that matched; if none did, the one that was expected."""

    @property
    def valid(self) -> bool:
        return not self.faults

    def to_json(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "faults": [fault._asdict() for fault in self.faults],
            "notes": list(self.notes),
            "signing_string": self.signing_string,
        }


def verify(request: Captured, key: str, href: Href | None = None) -> Verification:
    """`href` is the address that the behavior has. Without it, the request's own host and path count."""
    header = signing.parse_signature_header(request.headers.get(signing.SIGNATURE_HEADER, ""))
    faults = [Fault("header", message) for message in _header_faults(request, header, href)]
    if faults or header is None:
        return Verification(tuple(faults), request.notes)
    signed = _verify_signature(request, header, key, href)
    return signed._replace(
        faults=(*_digest_faults(request), *signed.faults),
        notes=(*signed.notes, *request.notes, *_date_notes(request)),
    )


def _header_faults(
    request: Captured, header: signing.SignatureHeader | None, href: Href | None
) -> Iterator[str]:
    extra = (name for name in (header.names if header else ()) if name not in signing.SIGNED)
    needed = (signing.SIGNATURE_HEADER, signing.DIGEST_HEADER, "date", *(() if href else ("host",)), *extra)
    if absent := [name for name in needed if name not in request.headers]:
        yield f"the request lacks: {one_line(', '.join(absent))}"
    if request.method.upper() != "POST":
        yield f"the method is {one_line(request.method)}, and VCD sends only POST"
    if header is None:
        if signing.SIGNATURE_HEADER in request.headers:
            yield f"{signing.SIGNATURE_HEADER} is not of the form {_SIGNATURE_FORM}"
    elif header.algorithm.lower() != signing.ALGORITHM:
        yield f"the algorithm is `{one_line(header.algorithm)}`, not {signing.ALGORITHM}"
    elif uncovered := [name for name in signing.SIGNED if name not in header.names]:
        yield f"the signature does not cover {', '.join(uncovered)}"


def _digest_faults(request: Captured) -> Iterator[Fault]:
    stated, body = request.headers[signing.DIGEST_HEADER], request.body
    if stated == signing.digest_of(body):
        return
    earlier = {
        "a line end was added to it": body.removesuffix(b"\n").removesuffix(b"\r"),
        "its last line end was dropped": body + b"\n",
        "its line ends became CRLF": body.replace(b"\r\n", b"\n"),
        "its line ends became LF": body.replace(b"\n", b"\r\n"),
    }
    with suppress(ValueError, RecursionError):
        earlier["its JSON was formatted anew"] = exactjson.encode(exactjson.loads(body))
    change = next((words for words, was in earlier.items() if signing.digest_of(was) == stated), "")
    if not change and MASK.encode() in body:
        change = f"it holds {MASK}, so it may be a masked copy"
    if not stated.startswith("SHA-512="):
        yield Fault("digest", f"{signing.DIGEST_HEADER} does not start with SHA-512=")
    else:
        yield Fault("digest", f"the body is not the one that was signed{f': {change}' if change else ''}")


def _verify_signature(
    request: Captured, header: signing.SignatureHeader, key: str, href: Href | None
) -> Verification:
    def text_for(host: str, path: str) -> str:
        own = signing.signed_values(
            host, request.headers["date"], path, request.headers[signing.DIGEST_HEADER]
        )
        values = {**request.headers, **own}
        return signing.signing_string({name: values[name] for name in header.names})

    authority = href.authority if href else request.headers["host"]
    target = re.sub(r"^https?://[^/?]*", "", request.target)
    host, path = without_port(authority), href.path if href else unquote(target.partition("?")[0])
    hosts = [authority, request.headers.get("host", host), request.headers.get("x-forwarded-host", host)]
    hosts = [host, *hosts, *map(without_port, hosts), f"{host}:443", host.lower()]
    paths = [path, *_path_spellings(target), *_path_spellings(href.target if href else target)]
    claimed = header.signature.encode("utf-8", "replace")
    for (key_fault, tried), signed_host, signed_path in product(
        _keys(key), dict.fromkeys(hosts), dict.fromkeys(paths)
    ):
        text = text_for(signed_host, signed_path)
        if not hmac.compare_digest(signing.signature_of(text, tried).encode(), claimed):
            continue
        faults, notes = [Fault("key", key_fault)] if key_fault else [], []
        if signed_host not in (host, authority):
            faults.append(
                Fault("host", f"it was signed for the host `{one_line(signed_host)}`, not `{one_line(host)}`")
            )
        elif host != authority:
            notes.append(f"The host is signed {'without' if signed_host == host else 'with'} its port.")
        # An href with no path is signed with none, and arrives as /.
        if signed_path != path and (href or (signed_path, path) != ("", "/")):
            faults.append(
                Fault("path", f"it was signed for the path `{one_line(signed_path)}`, not `{one_line(path)}`")
            )
        return Verification(tuple(faults), tuple(notes), text)
    doubt = (
        "the date was changed"
        if href
        else "the date was changed, or a proxy changed the host or path (give --href)"
    )
    message = f"no spelling of the host or path matches, so the key is another one; unless {doubt}"
    return Verification((Fault("key", message),), (), text_for(host, path))


def _path_spellings(target: str) -> list[str]:
    path = target.partition("?")[0]
    return [unquote(path), path, target, unquote(target), unquote(path).rstrip("/"), f"{unquote(path)}/"]


def _keys(key: str) -> Iterator[tuple[str, bytes]]:
    given = signing.key_bytes(key)
    yield "", given
    yield (
        "the sender's key has no white space or quotes around it, and this one has",
        given.strip().strip(b"\"'"),
    )
    yield "the sender's key ends in a line break, and this one does not", given + b"\n"
    with suppress(ValueError):
        yield (
            "the sender decodes the key from base64, and VCD uses it as it is",
            b64decode(given, validate=True),
        )


def _date_notes(request: Captured) -> list[str]:
    try:
        age = time.time() - parsedate_to_datetime(request.headers["date"]).timestamp()
    except (ValueError, OverflowError):
        return ["The date is not an HTTP date."]
    if abs(age) <= _OLD_SECONDS:
        return []
    side = "old" if age > 0 else "ahead"
    return [f"The date is over {_OLD_SECONDS // 60} minutes {side}; a receiver may take it for a replay."]
