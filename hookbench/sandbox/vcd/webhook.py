"""Builds and signs the request that a webhook behavior sends."""

import base64
import hashlib
import hmac
import re
from collections.abc import Mapping
from email.utils import formatdate
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from hookbench import exactjson
from hookbench.engines import Engines
from hookbench.engines.freemarker.failures import TemplateError
from hookbench.errors import HookbenchError
from hookbench.sandbox.store import Record
from hookbench.sandbox.vcd.behaviors import properties_of, without

_FIXED_HEADERS = {
    "content-type": "application/json",
    "accept": "*/*",
    "cache-control": "no-cache",
    "pragma": "no-cache",
    "user-agent": "Apache-CXF (hookbench sandbox)",
}
_RESERVED = re.compile(r"date|host|content-length|transfer-encoding|x-vcloud-.*")


class Webhook(NamedTuple):
    href: str
    headers: dict[str, str]
    body: bytes


def build_request(execution: Record, model: Record, engines: Engines) -> Webhook:
    """`execution` has its secrets; `model` is the part of the data model that the invocation gives."""
    properties = without(properties_of(execution), ("_internal_",))
    template = (properties.get("template") or {}).get("content")
    own_headers: dict[str, str]
    if template is None:
        body, own_headers = (
            exactjson.encode(model | {"_execution_properties": without(properties, ("_secure_",))}),
            {},
        )
    else:
        texts = {
            f"{name}_string": exactjson.dumps(model[name])
            for name in ("arguments", "entity")
            if name in model
        }
        body, own_headers = _render(template, model | texts | {"_execution_properties": properties}, engines)
    href, key = execution["href"], execution.get("_internal_key") or execution["key"]
    signature = signature_headers(href, body, str(key), formatdate(usegmt=True))
    return Webhook(href, _FIXED_HEADERS | own_headers | signature, body)


def signature_headers(href: str, body: bytes, key: str, date: str) -> dict[str, str]:
    parts = urlsplit(href)
    digest = "SHA-512=" + base64.b64encode(hashlib.sha512(body).digest()).decode()
    signed = {
        "host": parts.hostname,
        "date": date,
        "(request-target)": f"post {unquote(parts.path)}",
        "digest": digest,
    }
    text = "\n".join(f"{name}: {value}" for name, value in signed.items())
    mac = base64.b64encode(hmac.digest(key.encode(), text.encode(), "sha512")).decode()
    return {
        "host": parts.netloc.rpartition("@")[2],
        "date": date,
        "x-vcloud-digest": digest,
        "x-vcloud-signature": f'algorithm="hmac-sha512",headers="{" ".join(signed)}",signature="{mac}"',
    }


def _render(template: str, model: Record, engines: Engines) -> tuple[bytes, dict[str, str]]:
    try:
        rendered = engines.freemarker.render(template, model)
    except TemplateError as error:
        # FreeMarker quotes the values that it could not use, and anyone may read a task.
        has_secrets = any(name.startswith("_secure_") for name in model["_execution_properties"])
        cause = "" if has_secrets and error.kind != "parse" and not error.missing else f": {error.message}"
        raise HookbenchError(f"the template failed at line {error.place.line}{cause}") from None
    return rendered.body.encode("utf-8", "replace"), _checked_headers(rendered.headers)


def _checked_headers(given: Mapping[str, str | None]) -> dict[str, str]:
    checked = {}
    for name, value in given.items():
        if value is None:
            raise HookbenchError(f"the header {name} is not text")
        if not re.fullmatch(r"[\w!#$%&'*+.^`|~-]+", name, re.ASCII) or _RESERVED.fullmatch(name.lower()):
            raise HookbenchError(f"the template may not set the header {name}")
        if re.search(r"[\x00-\x08\x0a-\x1f\x7f]", value):
            raise HookbenchError(f"the header {name} holds a line break or another control character")
        checked[name.lower()] = value
    return checked
