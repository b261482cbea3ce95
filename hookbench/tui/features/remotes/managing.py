"""What can be done with the published hook or version under the tree's cursor."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from hookbench.authoring.remotes import managing
from hookbench.authoring.remotes.comparing import WORKING_COPY, compare, unknown_part
from hookbench.authoring.remotes.facts import working_copy
from hookbench.authoring.remotes.places import Link
from hookbench.authoring.remotes.pulling import folder_for, plan_pull
from hookbench.authoring.remotes.versions import DEFAULT, require_hook, versions_of
from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.remote import RemoteHook
from hookbench.text import one_line
from hookbench.tui.dialogs.questions import Choice, Pick, Prompt
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.remotes.branch import Spot
from hookbench.tui.features.remotes.browsing import Browsing
from hookbench.tui.features.remotes.configure_dialog import ConfigureDialog
from hookbench.tui.styled import styled
from hookbench.workspace.hook import Hook


class Target(NamedTuple):
    spot: Spot
    link: Link
    hook: RemoteHook
    local: Hook | None


def _on_remote(feature: Feature) -> Spot | None:
    """The keys here are plain letters, so they apply only while the tree has the focus."""
    layout = feature.bench.layout
    return feature.bench.feature(Browsing).spot if layout.focused is layout.browser.hooks else None


def _on_hook(feature: Feature) -> Link | None:
    spot = _on_remote(feature)
    return spot.branch.links[spot.key[1]] if spot and spot.key and spot.key in spot.branch.hooks else None


def _has_default(feature: Feature) -> bool:
    return (link := _on_hook(feature)) is not None and link.remote.has_default


class Managing(Feature):
    title = "Remotes"

    async def _target(self) -> Target:
        """Read anew: the tree may be hours old."""
        spot = self.bench.feature(Browsing).spot
        assert spot and spot.key
        name, link, paths = spot.key[0], spot.branch.links[spot.key[1]], self.bench.session.hook_paths

        def read() -> Target:
            hook = require_hook(link, name)
            return Target(spot, link, hook, working_copy(link, hook, paths))

        return await self.bench.jobs.result(read)

    async def _pick_version(self, target: Target, title: str, *first: str, but: str = "") -> str | None:
        versions = await self.bench.jobs.result(partial(versions_of, target.link, target.hook))
        labels = {
            name: styled(one_line(name), ("  default" if name == target.hook.default else "", "pass"))
            for name in (*first, *(found.version for found in versions))
            if name != but
        }
        if not labels:
            raise HookbenchError("there is no other version, and no working copy")
        return await self.bench.ask(Pick(title, labels))

    @action("promote", "Promote this version, or roll back to it", "p", footer="Promote", when=_has_default)
    async def promote(self) -> None:
        spot, link, hook, local = target = await self._target()
        if version := spot.version or await self._pick_version(target, "Put which version into effect?"):
            await self._take(spot, partial(managing.plan_promotion, link, hook, version, local))

    @action("diff", "Compare with the working copy or another version", "d", footer="Diff", when=_on_hook)
    async def diff(self) -> None:
        spot, link, hook, local = target = await self._target()
        old, session = spot.version or DEFAULT, self.bench.session
        if local and session.hook and not session.version and session.hook.path == local.path:
            local = session.hook
        title = f"Compare {spot.version or hook.default or 'the newest'} with"
        other = await self._pick_version(target, title, *([WORKING_COPY] if local else []), but=old)
        if not other:
            return
        new = local if local and other == WORKING_COPY else other
        old, other, diff = await self.bench.jobs.result(partial(compare, link, hook, old, new))
        words = f"{old} → {other}" if diff else f"No difference between {old} and {other}."
        await self.bench.ask(
            Choice(hook.name, f"{words}\n{unknown_part(link)}".strip(), {"close": "Close"}, diff)
        )

    @action("pull", "Pull into the workspace", "g", footer="Pull", when=_on_hook)
    async def pull(self) -> None:
        spot, link, hook, local = await self._target()
        bench = self.bench
        path = local.path if local else folder_for(hook, bench.session.root)
        pull = await bench.jobs.result(partial(plan_pull, link, hook, spot.version or DEFAULT, path))
        if not pull.written and not pull.removals:
            bench.say(f"{bench.relative(path)} is {pull.version} already.")
            return
        files = [*(f"  write   {name}" for name in pull.written), *(f"  remove  {n}" for n in pull.removals)]
        question = "\n".join([f"Pull {pull.version} into {bench.relative(path)}?", *files[:10]])
        if await bench.ask(Choice("Pull", question, {"pull": "Pull", "cancel": "Cancel"})) != "pull":
            return
        if bench.session.unsaved(path):
            raise Refusal(
                f"{bench.relative(path)} has unsaved edits: nothing was pulled", "Save or revert them."
            )
        await bench.jobs.result(pull.run, on_disk=True)
        bench.feature(Documents).open_hook(path)
        bench.say(f"Pulled {hook.name} {pull.version}.")
        self._refresh(spot)

    @action(
        "configure",
        "Change description and configuration",
        "c",
        footer="Configure",
        when=_has_default,
    )
    async def configure(self) -> None:
        spot, link, hook, _ = await self._target()
        if wanted := await self.bench.ask(ConfigureDialog(hook, link.remote.choices)):
            plan = partial(managing.plan_configuration, link, hook, wanted.description, wanted.configuration)
            await self._take(spot, plan)

    @action("delete-published", "Delete from the remote", "x", footer="Delete", when=_on_hook)
    async def delete(self) -> None:
        spot, link, hook, _ = await self._target()
        plan = partial(managing.plan_deletion, link, hook, spot.version or None)
        await self._take(spot, plan, typed=spot.version or one_line(hook.name, 400))

    @action("refresh", "Read the remote again", "r", footer="Refresh", when=_on_remote)
    def refresh(self) -> None:
        if spot := self.bench.feature(Browsing).spot:
            self._refresh(spot)

    @staticmethod
    def _refresh(spot: Spot) -> None:
        if spot.key:
            spot.branch.load_hook(spot.key)
        else:
            spot.branch.load()

    async def _take(self, spot: Spot, plan: Callable[[], managing.Step], typed: str = "") -> None:
        step = await self.bench.jobs.result(plan)
        if not step.change:
            self.bench.say(f"Nothing to do. {step.effect[-1]}")
            return
        warnings = (f"Take care: {obstacle.message}." for obstacle in step.obstacles)
        question = "\n".join([f"On {step.link.label}:", "", *warnings, *step.effect])
        if not await self._agrees(step.title, question, typed):
            return
        try:
            await self.bench.jobs.result(partial(step.run, [obstacle.id for obstacle in step.obstacles]))
        finally:
            self._refresh(spot)
        self.bench.say(f"{step.title}: done, and read back.")

    async def _agrees(self, title: str, question: str, typed: str) -> bool:
        if not typed:
            return (
                await self.bench.ask(Choice(title, question, {"go": "Go ahead", "cancel": "Cancel"})) == "go"
            )

        def check(text: str) -> None:
            if text != typed:
                raise HookbenchError(f"That is not {typed}.")

        return bool(
            await self.bench.ask(Prompt(title, f"{question}\n\nType {typed} to go ahead:", check=check))
        )
