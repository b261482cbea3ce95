"""How a kind's remote is opened: from its table in hookbench.toml, from --endpoint, or in the sandbox."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from hookbench.platforms.remote import Remote
from hookbench.workspace.reading import read_bytes
from hookbench.workspace.toml_file import Expected

_MODULES = {"rfs": "rfs.api.connector", "vcd": "vcd.api.connector", "iplm": "iplm.connector"}


class Settings(NamedTuple):
    root: Path
    """The workspace, from which the paths in `written` start."""
    written: Mapping[str, Any] = {}
    """The remote's table, checked against `Connector.keys`. Whoever made the workspace chose these."""
    given: Mapping[str, str] = {}
    """From the command line, such as `endpoint`. These win, and need no approval."""

    def get(self, key: str) -> str:
        return str(self.given.get(key) or self.written.get(key, ""))

    def is_workspaces(self, key: str) -> bool:
        """Whether the value in force is the workspace's choice, and not the user's."""
        return key in self.written and key not in self.given

    @property
    def ca_bundle(self) -> str | None:
        if self.is_workspaces("ca_bundle"):
            return str(self.root / self.written["ca_bundle"])
        return self.given.get("ca_bundle")

    def credentials_approval(self, whose: str, foreign: list[str], endpoint: str) -> str:
        """A CA of the workspace's choosing could vouch for any host, so it counts as a foreign one."""
        if not (self.is_workspaces("ca_bundle") and self.ca_bundle):
            return f"send your {whose} credentials to {' and '.join(foreign)}" if foreign else ""
        digest = sha256(read_bytes(Path(self.ca_bundle))).hexdigest()[:32]
        return (
            f"send your {whose} credentials to {' and '.join(dict.fromkeys([endpoint, *foreign]))}, "
            f"trusting the CA in {self.written['ca_bundle']} (SHA-256 {digest})"
        )


class Destination(NamedTuple):
    address: str
    """A URL or an absolute path. It is shown, and what is remembered of a hook is filed under it."""
    open: Callable[[], Remote]
    """Not called before any approval is given, so this is where credentials are looked for."""
    approval: str = ""
    """What the user must first allow, if anything. It completes "Allow this workspace to …?"."""


class Connector(ABC):
    keys: ClassVar[Mapping[str, Expected]]
    """What a `[remotes.NAME]` table of this kind may hold, besides `kind` and `default`."""

    @abstractmethod
    def destination(self, settings: Settings) -> Destination:
        """Raises `HookbenchError` if the settings name no place. Touches no network."""

    @abstractmethod
    def in_sandbox(self, data: Path, serve: Callable[[], str]) -> Remote:
        """`data` is the sandbox's folder. `serve` starts its server, if need be, and gives the URL."""


def connector_for(kind: str) -> Connector:
    connector: Connector = import_module(f"hookbench.platforms.{_MODULES[kind]}").CONNECTOR
    return connector
