"""Publishing a reviewed hook under one version number, and reading it back."""

from collections.abc import Collection
from typing import NamedTuple

from hookbench.authoring.remotes import memory
from hookbench.authoring.remotes.managing import Step, configuration_in, plan_update
from hookbench.authoring.remotes.obstacles import require_clear
from hookbench.authoring.remotes.places import NeedsApproval
from hookbench.authoring.remotes.review import Review
from hookbench.authoring.remotes.versions import bumps, check_version
from hookbench.authoring.remotes.writes import carry_out
from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.remote import Change, Conflict, Content, Frozen, Release, RemoteHook, Unconfirmed
from hookbench.workspace import consent


class VersionTaken(Refusal):
    """The number belongs to other content."""


class Published(NamedTuple):
    hook: RemoteHook
    """As it was read back."""
    wrote: bool
    promoted: bool


class Plan(NamedTuple):
    review: Review
    release: Release
    change: Change | None
    """None if the version is there already, with this content."""
    before: Content | None
    """What a replacement overwrites."""
    promotion: Step | None
    outcome: RemoteHook
    """How the hook will stand."""

    @property
    def version(self) -> str:
        return self.release.version

    @property
    def promotes(self) -> bool:
        return bool(self.promotion and self.promotion.change)

    @property
    def requests(self) -> list[str]:
        changes = (self.change, self.promotion.change if self.promotion else None)
        return [request for change in changes if change for request in change.requests]

    @property
    def way_round_a_freeze(self) -> str:
        return bumps([*self.review.taken, self.version])["minor"]

    def require_approval(self) -> None:
        """The sandbox needs none: it calls no other machine."""
        link = self.review.link
        asked = link.remote.approval_for(self.release) if self.change and not link.is_sandbox else ""
        if asked and not consent.is_granted(link.root, asked):
            raise NeedsApproval(asked, "If you trust that, run `hookbench approve` with the hook's folder.")

    def run(self, overrides: Collection[str] = ()) -> Published:
        review, link = self.review, self.review.link
        require_clear(review.obstacles, overrides)
        self.require_approval()
        if self.change:
            self._write(self.change)
        try:
            if not (hook := self._same_hook()):
                raise Conflict(f"someone deleted {review.name} just now", "Publish again.")
            memory.remember(link, hook, review.content)
            if self.promotion and self.promotes:
                hook = self._promote(hook, self.promotion.hook)
        except HookbenchError as error:
            kind = Conflict if isinstance(error, Conflict) else HookbenchError
            failed = "promoting it" if self.promotes else "a last look at the hook"
            raise kind(
                f"{self.version} was published, but {failed} failed: {error.message}", error.hint
            ) from None
        return Published(hook, bool(self.change), self.promotes)

    def _same_hook(self) -> RemoteHook | None:
        review = self.review
        hook = review.link.remote.hook(review.name)
        if hook and review.existing and hook.id != review.existing.id:
            raise Conflict(f"someone deleted {hook.name} and made it again just now", "Look, then repeat.")
        return hook

    def _write(self, change: Change) -> None:
        try:
            if self.before == self.review.content:
                self._resend(change)
            else:
                carry_out(change, self._is_there, f"publishing {self.version}")
        except Frozen as error:
            hint = f"Nothing was deleted. Publish it as a new version instead: {self.way_round_a_freeze}."
            raise Frozen(error.message, hint) from None

    def _resend(self, change: Change) -> None:
        """The content is the same, so no read could show whether the secrets arrived."""
        try:
            change.apply()
        except Unconfirmed as doubt:
            message = f"it is not known whether the secrets were replaced: {doubt.message}"
            raise Unconfirmed(message, "Replacing it again does no harm.") from None
        carry_out(change._replace(apply=lambda: None), self._is_there, f"replacing {self.version}")

    def _is_there(self) -> bool:
        review, remote = self.review, self.review.link.remote
        if not (hook := self._same_hook()):
            return False
        found = remote.fetch(hook, self.version)
        if found not in (None, self.before, review.content):
            if self.release.uri:
                message = f"{self.version} was made from the URI, but it differs from the files here"
                raise Refusal(message, "It was not promoted. `hookbench diff` shows how they differ.")
            message = (
                f"not published: {self.version} now holds other content, so someone else got there first"
            )
            raise Conflict(message, "Look at theirs with `hookbench diff`, then choose another version.")
        return found == review.content

    def _promote(self, hook: RemoteHook, reviewed: RemoteHook) -> RemoteHook:
        wanted = hook._replace(default=self.outcome.default, configuration=self.outcome.configuration)
        expected = [(each.default, each.configuration) for each in (reviewed, wanted)]
        if (hook.default, hook.configuration) not in expected:
            raise Conflict("someone else changed the hook meanwhile", "Look, then use `hookbench promote`.")
        plan_update(self.review.link, hook, wanted, f"Promote {self.version}").run()
        return wanted


def plan_publish(review: Review, version: str, promote: bool, replace: bool = False, uri: str = "") -> Plan:
    link, existing, remote = review.link, review.existing, review.link.remote
    check_version(version)
    if replace and not remote.can_replace:
        raise HookbenchError(f"{remote.kind} versions can never be replaced", "Publish a new version.")
    if uri and remote.kind != "rfs":
        raise HookbenchError("only rfs takes a policy URI", "Leave it out.")
    uri = uri or str(review.local.manifest.settings.get("policy_uri", ""))
    before = remote.fetch(existing, version) if existing and version in review.taken else None
    if before not in (None, review.content) and not replace:
        message = f"{review.name} {version} is published already, with other content"
        raise VersionTaken(message, f"Publish it as {review.suggested}.")
    local = review.local._replace(manifest=review.local.manifest._replace(version=version))
    release = Release(local, review.content, version, before is not None, uri)
    change = remote.plan_publish(release, existing) if before is None or replace else None
    standing = existing or remote.as_created(release)
    if not (promote and remote.has_default):
        return Plan(review, release, change, before, None, standing)
    configuration = {**standing.configuration, **configuration_in(link, local)}
    wanted = standing._replace(default=version, configuration=configuration)
    return Plan(review, release, change, before, plan_update(link, standing, wanted, "Promote"), wanted)
