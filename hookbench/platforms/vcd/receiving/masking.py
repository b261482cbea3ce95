"""Hides the secrets in a request that someone else made, as far as they can be told."""

import re
from collections.abc import Collection

from hookbench.platforms.vcd.checks.manifest import SECRET_WORDS
from hookbench.platforms.vcd.receiving.captured import Captured
from hookbench.platforms.vcd.secrets import MASK, hide
from hookbench.platforms.vcd.settings import SECRET_PREFIXES

_STRING = r'"(?:[^"\\\n]|\\.)*+"'


def masked_request(request: Captured, known: Collection[str]) -> Captured:
    """The `known` values, and those of headers and JSON members whose names say that they are secret."""

    def header(name: str, value: str) -> str:
        scheme = re.match(r"(?i)(?:bearer|basic|token) ", value)
        return (scheme[0] if scheme else "") + MASK if _is_secret(name) else hide(value, known)

    def member(found: re.Match[str]) -> str:
        return f'{found[1]}{found[2]}"{MASK}"' if found[2] and _is_secret(found[1][1:-1]) else found[0]

    text = hide(request.body.decode(errors="replace"), known)
    # An unclosed string is taken whole, or each quote in it would start a scan of its own.
    body = re.sub(rf"({_STRING}?)(?:(\s*+:\s*+){_STRING})?", member, text)
    headers = {name: header(name, value) for name, value in request.headers.items()}
    return request._replace(target=hide(request.target, known), headers=headers, body=body.encode())


def _is_secret(name: str) -> bool:
    return name.startswith(SECRET_PREFIXES) or bool(SECRET_WORDS.search(name))
