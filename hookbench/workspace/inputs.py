"""The JSON document that a hook is run on."""

from functools import cached_property
from pathlib import Path
from typing import Any

from hookbench import exactjson
from hookbench.errors import FileError
from hookbench.limits import INPUT_BYTES
from hookbench.workspace.reading import decode, detect_encoding, read_bytes, too_large


class Input:
    """UTF-8 JSON, parsed only on demand: the Rego engine takes the bytes as they are."""

    def __init__(self, name: str, data: bytes, action: str | None = None) -> None:
        self.name = name
        """What diagnostics call the file."""
        self.data = data
        self.action = action
        """For iplm, the operation that the payload belongs to."""

    @classmethod
    def from_bytes(cls, name: str, data: bytes, action: str | None = None) -> "Input":
        """From a file's bytes, in any encoding that we read."""
        if len(data) > INPUT_BYTES:
            raise too_large(name, INPUT_BYTES)
        if data.startswith((b"PK\x03\x04", b"tfplan")):
            raise FileError(
                name,
                "binary-plan",
                "this is a binary Terraform plan or another zip file, not JSON",
                f"Run `terraform show -json {Path(name).name} > plan.json`, and use plan.json.",
            )
        if data.isascii() and detect_encoding(data).codec == "utf-8":
            return cls(name, data, action)
        return cls.from_text(name, decode(data, name), action)

    @classmethod
    def from_text(cls, name: str, text: str, action: str | None = None) -> "Input":
        return cls(name, text.encode("utf-8", "replace"), action)

    @classmethod
    def from_value(cls, name: str, value: Any, action: str | None = None) -> "Input":
        return cls(name, exactjson.encode(value), action)

    @classmethod
    def read(cls, path: Path | str, name: str | None = None, action: str | None = None) -> "Input":
        name = name or str(path)
        return cls.from_bytes(name, read_bytes(path, INPUT_BYTES, name), action)

    @property
    def text(self) -> str:
        return decode(self.data, self.name)

    @cached_property
    def value(self) -> Any:
        """Raises `FileError` with the place and the cause if the JSON is bad. Do not modify it."""
        from hookbench.workspace.strict_json import parse_json

        return parse_json(self.text, self.name)

    @cached_property
    def digest(self) -> str:
        from hashlib import sha256

        return sha256(self.data).hexdigest()
