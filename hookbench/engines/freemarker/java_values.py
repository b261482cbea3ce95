"""Values on their way into Java and out of it. Only the child process imports this."""

import json
from functools import cache
from typing import Any

import jpype

_HEADER_PREFIX = "header_"


@cache
def java(name: str) -> Any:
    return jpype.JClass(name)


def text_of(string: Any) -> str:
    """Half a surrogate pair becomes "?", as it does when Java writes UTF-8."""
    return bytes(string.getBytes("UTF-8")).decode()


class DataModels:
    """Gives JSON the Java types that a server's JSON reader would: maps, lists, Integer, Long, Double."""

    def __init__(self) -> None:
        self._last: dict[bytes, Any] = {}

    def build(self, payload: bytes) -> Any:
        """Each line is an object with one variable. Those that have not changed are not converted again."""
        last, keys = self._last, dict[str, Any]()
        self._last = variables = {
            line: last[line] if line in last else _to_java(json.loads(line, parse_int=_whole_number), keys)
            for line in payload.splitlines()
        }
        model = java("java.util.LinkedHashMap")()
        for variable in variables.values():
            model.putAll(variable)
        return model

    def forget(self) -> None:
        self._last = {}


def _whole_number(text: str) -> Any:
    if len(text) > 20 or not -(2**63) <= (number := int(text)) < 2**63:
        return java("java.math.BigInteger")(text)
    return jpype.JInt(number) if -(2**31) <= number < 2**31 else jpype.JLong(number)


def _to_java(value: Any, keys: dict[str, Any]) -> Any:
    if isinstance(value, dict):
        members = java("java.util.LinkedHashMap")()
        for key, member in value.items():
            if key not in keys:
                keys[key] = jpype.JString(_to_java(key, keys))
            members.put(keys[key], _to_java(member, keys))
        return members
    if isinstance(value, list):
        items = java("java.util.ArrayList")(len(value))
        for item in value:
            items.add(_to_java(item, keys))
        return items
    if isinstance(value, str) and not value.isascii():
        # JPype's own conversion refuses half a surrogate pair, which JSON allows.
        units = memoryview(value.encode("utf-16", "surrogatepass")[2:]).cast("H")
        return jpype.JString(jpype.JArray(jpype.JChar)(units))
    return value


def header_values(namespace: Any) -> dict[str, str | None]:
    """The header variables, without their prefix. None stands for a value that has no text."""
    headers = {}
    names = namespace.keys().iterator()
    while names.hasNext():
        name = names.next().getAsString()
        if name.startsWith(_HEADER_PREFIX):
            headers[text_of(name).removeprefix(_HEADER_PREFIX)] = _header_text(namespace.get(name))
    return dict(sorted(headers.items()))


def _header_text(value: Any) -> str | None:
    if isinstance(value, java("freemarker.template.TemplateScalarModel")):
        return text_of(value.getAsString())
    if isinstance(value, java("freemarker.template.TemplateNumberModel")):
        return text_of(java("java.util.Objects").toString(value.getAsNumber()))
    if isinstance(value, java("freemarker.template.TemplateBooleanModel")):
        return "true" if value.getAsBoolean() else "false"
    if isinstance(value, java("freemarker.core.TemplateMarkupOutputModel")):
        return text_of(value.getOutputFormat().getMarkupString(value))
    return None
