"""The one interface behind which every place to publish to stands: RFS, VCD, a release folder."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

from hookbench.errors import HookbenchError, Refusal
from hookbench.workspace.hook import Hook
from hookbench.workspace.toml_file import Keys


class RemoteHook(NamedTuple):
    name: str
    id: str = ""
    """Changes when the hook is deleted and made again. Empty where the remote has no such thing."""
    default: str = ""
    """The version in use; empty if none is."""
    description: str = ""
    configuration: Mapping[str, str] = {}
    created: str = ""
    updated: str = ""


class RemoteVersion(NamedTuple):
    version: str
    description: str = ""
    created: str = ""


class Content(NamedTuple):
    """All that makes a version what it is. Two versions are the same if these are equal."""

    files: Mapping[str, bytes]
    settings: Mapping[str, Any] = {}
    """The keys of the manifest's platform table that are published with the version."""
    executable: frozenset[str] = frozenset()


class Release(NamedTuple):
    """A version about to be published."""

    hook: Hook
    content: Content
    version: str
    replace: bool = False
    """The version exists and is to be overwritten. Only for a remote that `can_replace`."""
    uri: str = ""
    """Where the service finds the content already, so that none is sent. Only for rfs."""


class Change(NamedTuple):
    """A write, fixed when it is planned, so that what was reviewed is what is sent."""

    requests: tuple[str, ...]
    """Each request or file operation, as it will be made. Secrets are masked."""
    apply: Callable[[], object]
    """May be called again once a read has shown that it did not take effect."""
    notes: tuple[str, ...] = ()
    """What else the user should know, in plain words."""


class Unconfirmed(HookbenchError):
    """A write may or may not have taken effect. Only reading back can tell."""

    retry_after = 0.0


class Conflict(Refusal):
    """Someone else got there first."""


class Frozen(Refusal):
    """This version can no longer be changed, but a new one can be made."""


class Remote(ABC):
    """Safe to share between threads. Planning changes nothing.

    The callers in `authoring.remotes` check versions, ask the user, and read back after each write.
    """

    kind: ClassVar[str]
    has_default: ClassVar[bool] = True
    """Whether one version is in use at a time, so that there is something to promote."""
    can_replace: ClassVar[bool] = False
    choices: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """The keys of `RemoteHook.configuration`, which are also manifest settings, and their values."""
    write_only: ClassVar[str] = ""
    """What is published but can never be read back, and so cannot be compared."""

    def name_of(self, local: Hook) -> str:
        return local.name

    @abstractmethod
    def content_of(self, local: Hook) -> Content:
        """What `fetch` would return once `local` is published."""

    def as_hook(self, local: Hook, content: Content) -> Hook:
        """A published version that can be run on the cases of `local`."""
        sources = {name: data.decode("utf-8", "replace") for name, data in content.files.items()}
        return local.with_sources(sources)

    def to_manifest(self, hook: RemoteHook, content: Content, local: Hook | None) -> dict[Keys, Any]:
        """What `pull` sets in the manifest of `local` or of a new hook, but the version. None removes."""
        stale = dict.fromkeys(self.content_of(local).settings) if local else {}
        named: dict[Keys, Any] = {} if local else {("name",): hook.name}
        return named | {(self.kind, key): value for key, value in (stale | dict(content.settings)).items()}

    def approval_for(self, release: Release) -> str:
        """What the user must have allowed before this is published, worded like `Destination.approval`."""
        return ""

    @abstractmethod
    def hooks(self) -> Iterator[list[RemoteHook]]:
        """Page by page, so that the first can be shown while the rest load."""

    @abstractmethod
    def hook(self, name: str) -> RemoteHook | None: ...

    @abstractmethod
    def versions(self, hook: RemoteHook) -> list[RemoteVersion]:
        """In any order."""

    @abstractmethod
    def fetch(self, hook: RemoteHook, version: str) -> Content | None:
        """None if there is no such version."""

    @abstractmethod
    def effect(self, hook: RemoteHook) -> str:
        """In one plain sentence, what the service does while the hook stands as given."""

    def is_inert(self, hook: RemoteHook) -> bool:
        """Whether its configuration keeps even the default version from being used."""
        return False

    @abstractmethod
    def plan_publish(self, release: Release, existing: RemoteHook | None) -> Change:
        """Add a version, and the hook if it is new, without putting either into effect.

        Applying it raises `Conflict` if the version exists by then.
        """

    def as_created(self, release: Release) -> RemoteHook:
        """How a new hook will stand once its first version is published, for a preview."""
        return RemoteHook(self.name_of(release.hook), description=release.hook.manifest.description)

    @abstractmethod
    def plan_update(self, hook: RemoteHook, wanted: RemoteHook) -> Change:
        """Promote, roll back or configure: `wanted` has another default, description or configuration."""

    @abstractmethod
    def plan_delete(self, hook: RemoteHook, version: str | None) -> Change:
        """One version, never the default; or with None, the whole hook."""

    def close(self) -> None:  # noqa: B027 (most remotes hold nothing)
        """Let go of connections."""
