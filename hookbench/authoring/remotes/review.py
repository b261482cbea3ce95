"""All that is worked out before a publish, whichever version number it gets."""

from collections.abc import Sequence
from typing import NamedTuple

from hookbench.authoring.batch import Sample
from hookbench.authoring.impact import Impact, measure_impact
from hookbench.authoring.remotes.comparing import WORKING_COPY, content_diff
from hookbench.authoring.remotes.gate import Gate, run_gate
from hookbench.authoring.remotes.obstacles import Obstacle, identity_obstacles
from hookbench.authoring.remotes.places import Link
from hookbench.authoring.remotes.versions import bumps, rank, versions_of
from hookbench.errors import HookbenchError
from hookbench.platforms.base import Context
from hookbench.platforms.remote import Content, RemoteHook
from hookbench.platforms.vcd.preview import Preview
from hookbench.workspace.hook import Hook


class Review(NamedTuple):
    """Holds the hook's text, so a file that changes afterwards changes nothing that is sent."""

    link: Link
    local: Hook
    content: Content
    gate: Gate
    existing: RemoteHook | None = None
    taken: tuple[str, ...] = ()
    """The published versions, newest first."""
    base: str = ""
    """The version that is compared with: the default, or else the newest."""
    diff: str = ""
    impact: Impact | None = None
    no_impact: str = ""
    """Why the impact could not be measured."""
    published_as: str = ""
    """The base or the newest version, if it has this very content."""

    @property
    def name(self) -> str:
        return self.link.remote.name_of(self.local)

    @property
    def obstacles(self) -> list[Obstacle]:
        return [*self.gate.obstacles, *identity_obstacles(self.link, self.existing)]

    @property
    def offers(self) -> dict[str, str]:
        """The next patch, minor and major."""
        return bumps(self.taken or [self.local.manifest.version])

    @property
    def suggested(self) -> str:
        """The manifest's version while that is free; otherwise the one that the impact calls for."""
        own = self.local.manifest.version
        if not self.taken or rank(own) > rank(self.taken[0]):
            return own
        return self.published_as or self.offers[self.impact.bump if self.impact else "minor"]

    def bumped(self, part: str | None) -> str:
        """For --bump. What is published already keeps its number, so that a rerun adds nothing."""
        if part in (None, "auto"):
            return self.suggested if part else self.local.manifest.version
        return self.published_as or self.offers[str(part)]

    @property
    def preview(self) -> tuple[str, str] | None:
        """For a vcd hook, a case's name and the signed request that it gives."""
        for case in self.gate.cases:
            if isinstance(case.outcome.detail, Preview):
                return case.name, case.outcome.detail.text
        return None


def review(
    link: Link,
    local: Hook,
    context: Context,
    samples: Sequence[Sample] | None = None,
) -> Review:
    """The impact is measured on `samples`, or else on the cases."""
    remote = link.remote
    gate = run_gate(local, context)
    content = remote.content_of(local)
    existing = remote.hook(remote.name_of(local))
    taken = tuple(found.version for found in versions_of(link, existing)) if existing else ()
    base = (existing.default if existing else "") or next(iter(taken), "")
    old = remote.fetch(existing, base) if existing and base else None
    diff = content_diff(old or Content({}), content, base or "nothing", WORKING_COPY)
    found = Review(link, local, content, gate, existing, taken, base, diff)
    if not existing or old is None:
        return found
    if old == content:
        found = found._replace(published_as=base)
    elif taken and taken[0] != base and remote.fetch(existing, taken[0]) == content:
        found = found._replace(published_as=taken[0])
    try:
        return found._replace(impact=measure_impact(remote.as_hook(local, old), local, context, samples))
    except HookbenchError as error:
        return found._replace(no_impact=error.message)
