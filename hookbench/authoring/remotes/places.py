"""The remotes that a workspace names, and opening one once the user has allowed it."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from threading import RLock
from typing import TYPE_CHECKING, NamedTuple, Self

from hookbench.engines import Engines
from hookbench.errors import FileError, HookbenchError, Refusal
from hookbench.platforms.connector import Destination, Settings, connector_for
from hookbench.platforms.remote import Remote
from hookbench.sandbox import default_data_dir
from hookbench.text import closest, one_line
from hookbench.workspace import consent
from hookbench.workspace.discovery import WORKSPACE_FILE, read_workspace_file
from hookbench.workspace.manifest import KINDS
from hookbench.workspace.toml_file import Expected

if TYPE_CHECKING:
    from hookbench.sandbox.server import Sandbox

SANDBOX = "sandbox"
"""As a `kind`, it stands in for all three. As a name, it works without being listed."""

_COMMON_KEYS: dict[str, Expected] = {"kind": frozenset({*KINDS, SANDBOX}), "default": bool}


class NeedsApproval(Refusal):
    def __init__(self, permission: str, hint: str) -> None:
        super().__init__(f"this workspace has not been allowed to {permission}", hint)
        self.permission = permission


class Link(NamedTuple):
    """An open remote."""

    name: str
    address: str
    remote: Remote
    root: Path
    """The workspace."""

    @property
    def is_sandbox(self) -> bool:
        return self.address == SANDBOX

    @property
    def title(self) -> str:
        if self.is_sandbox:
            return "the sandbox"
        return self.address if self.name == self.address else f"{self.name} ({self.address})"

    @property
    def label(self) -> str:
        """The title, for a heading."""
        return self.title + (" (a local stand-in, not a real service)" if self.is_sandbox else "")

    def to_json(self) -> dict[str, str | bool]:
        return {"name": self.name, "address": self.address, "sandbox": self.is_sandbox}


class Remotes:
    """Safe to share between threads. Closing it stops the sandbox, if that was started."""

    def __init__(self, root: Path, engines: Engines) -> None:
        self.root = root
        self._engines = engines
        self._lock = RLock()
        self._sandbox: Sandbox | None = None
        self._links: dict[object, Link] = {}
        self.reload()

    def reload(self) -> None:
        toml = read_workspace_file(self.root)
        problems = toml.check_table(("remotes",), dict.fromkeys(toml.table("remotes"), dict))
        for name in toml.table("remotes"):
            kind = toml.table("remotes", name).get("kind")
            if kind not in (*KINDS, SANDBOX):
                message = f"the remote `{one_line(name)}` needs a `kind`"
                hint = 'Write kind = "rfs", "vcd", "iplm" or "sandbox".'
                problems.append(toml.problem(("remotes", name, "kind"), "invalid-value", message, hint))
                continue
            own = {} if kind == SANDBOX else connector_for(kind).keys
            problems += toml.check_table(("remotes", name), {**_COMMON_KEYS, **own})
        for wrong in problems:
            raise FileError(toml.name, wrong.code, wrong.message, wrong.hint, (wrong.line, wrong.column))
        self._toml = toml
        self.tables: Mapping[str, Mapping[str, str | bool]] = toml.table("remotes")

    def kinds_of(self, name: str) -> tuple[str, ...]:
        if name not in self.tables and name != SANDBOX:
            near = closest(name, [*self.tables, SANDBOX])
            hint = f"Did you mean `{near}`?" if near else f"Add [remotes.NAME] to {WORKSPACE_FILE}."
            raise HookbenchError(f"this workspace has no remote named `{one_line(name)}`", hint)
        kind = str(self.tables[name]["kind"]) if name in self.tables else SANDBOX
        return KINDS if kind == SANDBOX else (kind,)

    def serving(self, kind: str | None) -> list[str]:
        """The names of the remotes that take this kind, with any default first."""
        names = [name for name in self.tables if kind is None or kind in self.kinds_of(name)]
        return sorted(names, key=lambda name: not self.tables[name].get("default"))

    def default(self, kind: str | None) -> str:
        """Never a guess: a publish that went to the wrong place would still look like a success."""
        names = self.serving(kind)
        if not names:
            hint = f"Add one to {WORKSPACE_FILE}, give --endpoint URL, or try --remote sandbox."
            raise HookbenchError(f"this workspace names no remote{f' for {kind}' if kind else ''}", hint)
        names = [name for name in names if self.tables[name].get("default")] or names
        if len(names) > 1:
            hint = f"Choose with --remote NAME, or give one default = true in {WORKSPACE_FILE}."
            raise HookbenchError(f"several remotes would do: {one_line(', '.join(names))}", hint)
        return names[0]

    def destination(self, name: str | None, kind: str, given: Mapping[str, str] = {}) -> Destination:
        """`given` is from the command line. Without a `name`, it has the endpoint."""
        connector = connector_for(kind)
        if name is None:
            return connector.destination(Settings(self.root, {}, given))
        if kind not in (kinds := self.kinds_of(name)):
            raise HookbenchError(f"the remote `{name}` is for {kinds[0]}, not {kind}", "Choose another.")
        if kinds == KINDS:
            if "endpoint" in given:
                raise HookbenchError("the sandbox takes no --endpoint", "Give only one of the two.")
            return Destination(SANDBOX, partial(connector.in_sandbox, default_data_dir(), self._serve))
        try:
            return connector.destination(Settings(self.root, self.tables[name], given))
        except HookbenchError as error:
            if given or isinstance(error, FileError):
                raise
            at = self._toml.locate("remotes", name)
            raise FileError(self._toml.name, "invalid-remote", error.message, error.hint, at) from None

    def open(self, name: str | None, kind: str, given: Mapping[str, str] = {}) -> Link:
        destination = self.destination(name, kind, given)
        if destination.approval and not consent.is_granted(self.root, destination.approval):
            hint = "If you trust that, run `hookbench approve NAME` with the remote's name."
            simple = name and name.replace("-", "_").isidentifier()
            raise NeedsApproval(
                destination.approval,
                f"If you trust that, run `hookbench approve {name}`." if simple else hint,
            )
        key = (name, kind, repr(self.tables.get(name or "")), repr(given))
        with self._lock:
            if key not in self._links:
                address = destination.address
                self._links[key] = Link(name or address, address, destination.open(), self.root)
            return self._links[key]

    def _serve(self) -> str:
        from hookbench.sandbox.server import Sandbox

        with self._lock:
            self._sandbox = self._sandbox or Sandbox(default_data_dir(), engines=self._engines)
            return self._sandbox.url

    def close(self) -> None:
        with self._lock:
            for link in self._links.values():
                link.remote.close()
            if self._sandbox:
                self._sandbox.stop()
            self._links, self._sandbox = {}, None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
