"""The remotes in the tree, the Remote tab, and opening a published version."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hookbench.authoring.remotes.facts import Facts
from hookbench.authoring.remotes.places import SANDBOX, Link, NeedsApproval, Remotes
from hookbench.authoring.remotes.versions import fetch_version, require_hook
from hookbench.errors import HookbenchError
from hookbench.text import one_line
from hookbench.tui.dialogs.questions import Choice, Pick
from hookbench.tui.feature import Feature, Tab, action, has_hook
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.remotes.branch import Branch, Spot
from hookbench.tui.features.remotes.details import entries_for, key_hints
from hookbench.tui.panes.browser import Node, Row
from hookbench.tui.styled import styled
from hookbench.tui.widgets.entry_list import EntryList
from hookbench.workspace import consent
from hookbench.workspace.discovery import WORKSPACE_FILE
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import parse_manifest

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench


class Browsing(Feature):
    title = "Remotes"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self.branches: dict[str, Branch] = {}
        self._remotes: Remotes | None = None
        self._problem: HookbenchError | None = None
        self._problem_node: Node | None = None
        self._tree = bench.layout.browser.hooks
        self._details = EntryList(id="remote")

    @property
    def spot(self) -> Spot | None:
        """What the tree's cursor is on."""
        node = self._tree.cursor_node
        return node.data.subject if node and node.data and isinstance(node.data.subject, Spot) else None

    def tabs(self) -> Iterable[Tab]:
        yield Tab("remote", "Remote", self._details)

    def started(self) -> None:
        self._tree.watch(self._tree, "cursor_line", self._moved)

    def workspace_opened(self) -> None:
        root, engines = self.bench.session.root, self.bench.engines
        self.stopped()

        def read() -> Remotes | HookbenchError:
            try:
                return Remotes(root, engines)
            except HookbenchError as error:
                return error

        self.bench.jobs.on_disk(read, self._plant)

    def _plant(self, remotes: Remotes | HookbenchError) -> None:
        for branch in self.branches.values():
            branch.close()
        if self._problem_node:
            self._problem_node.remove()
        self.branches, self._problem_node = {}, None
        if isinstance(remotes, HookbenchError):
            self._problem = remotes
            row = Row(((f"✗ {WORKSPACE_FILE}", "error"),), on_select=partial(self.bench.complain, remotes))
            self._problem_node = self._tree.add_row(self._tree.root, row)
        else:
            self._remotes, self._problem = remotes, None
            for name in remotes.tables or [SANDBOX]:
                self.branches[name] = Branch(self.bench, remotes, name, self._choose, self._draw)
        self._draw()

    def stopped(self) -> None:
        if remotes := self._remotes:
            self._remotes = None
            self.bench.jobs.on_disk(remotes.close)

    def filtered(self) -> None:
        for branch in self.branches.values():
            branch.fill()

    def disk_changed(self, paths: set[Path]) -> None:
        if self.bench.session.root / WORKSPACE_FILE in paths:
            self.workspace_opened()
            return
        touched = {up for path in paths for up in (path, *path.parents)}
        for branch in self.branches.values():
            for key, facts in list(branch.facts.items()):
                if isinstance(facts, Facts) and facts.local and facts.local.path in touched:
                    branch.load_hook(key)

    def _draw(self) -> None:
        layout, spot = self.bench.layout, self.spot
        if spot or "remote" in layout.details.bar.labels:
            layout.details.offer("remote", bool(spot))
            layout.on_move()
            # A narrow footer has no room for these keys.
            layout.browser.border_subtitle = key_hints(self.bench) if spot and layout.folded else None
        if spot:
            self._details.show(list(entries_for(self.bench, spot)))

    def _moved(self) -> None:
        self._draw()
        if self.spot and self._tree.has_focus:
            self.bench.layout.details.activate("remote")

    def _choose(self, spot: Spot) -> None:
        if spot.version:
            self.bench.attempt(partial(self._open_version, spot))
        elif not spot.key and isinstance(asked := spot.branch.problem, NeedsApproval):
            self.bench.attempt(partial(self._approve_and_load, spot.branch, asked))
        elif not spot.key and spot.branch.problem:
            self.bench.complain(spot.branch.problem)

    async def approve(self, asked: NeedsApproval) -> bool:
        question = (
            f"Allow this workspace to {asked.permission}?\n\nIts files name that host: do you trust it?"
        )
        answer = await self.bench.ask(Choice("Approve a host", question, {"no": "No", "allow": "Allow"}))
        if answer == "allow":
            await self.bench.jobs.result(partial(consent.grant, self.bench.session.root, asked.permission))
        return answer == "allow"

    async def _approve_and_load(self, branch: Branch, asked: NeedsApproval) -> None:
        if await self.approve(asked):
            branch.load()

    async def link_for(self, hook: Hook, title: str) -> Link | None:
        """The remote for a local hook. Asks which, and for approval, where that is needed."""
        if not (remotes := self._remotes):
            raise self._problem or HookbenchError("the remotes are still being read", "Try again.")
        names = remotes.serving(hook.kind) or [SANDBOX]
        labels = {name: styled(one_line(name)) for name in names}
        if not (name := names[0] if len(names) == 1 else await self.bench.ask(Pick(title, labels))):
            return None
        connect = partial(remotes.open, name, hook.kind)
        try:
            return await self.bench.jobs.result(connect)
        except NeedsApproval as asked:
            return await self.bench.jobs.result(connect) if await self.approve(asked) else None

    def reveal(self, link: Link, name: str) -> None:
        if self._remotes and link.name not in self.branches:
            self.branches[link.name] = Branch(self.bench, self._remotes, link.name, self._choose, self._draw)
        if branch := self.branches.get(link.name):
            branch.reveal((name, link.remote.kind))

    @action("show-published", "Show this hook's published versions", "shift+f9", when=has_hook)
    async def show_published(self) -> None:
        hook = self.bench.session.saved_hook
        if hook and (link := await self.link_for(hook, "On which remote?")):
            found = await self.bench.jobs.result(lambda: require_hook(link, link.remote.name_of(hook)))
            self.reveal(link, found.name)
            self.bench.layout.focus_pane("hooks")
            self._moved()

    async def _open_version(self, spot: Spot) -> None:
        assert spot.key
        link, facts = spot.branch.links[spot.key[1]], spot.branch.facts[spot.key]
        assert isinstance(facts, Facts)
        base = facts.local or self._stand_in(*spot.key)
        hook = await self.bench.jobs.result(
            lambda: link.remote.as_hook(base, fetch_version(link, facts.hook, spot.version)[1])
        )
        if self.spot != spot:
            return
        documents, open_now = self.bench.feature(Documents), self.bench.session.saved_hook
        show = partial(documents.show_version, (f"{spot.key[0]} {spot.version} · {link.name}", hook))
        if facts.local and not (open_now and open_now.path == facts.local.path):
            # The cursor follows the hook that opens, so it is brought back.
            back = partial(self._tree.move_cursor, self._tree.cursor_node)
            documents.open_hook(facts.local.path, then=lambda: (show(), back()))
        else:
            show()
        if self.bench.layout.folded:
            self.bench.layout.focus_pane("source")

    def _stand_in(self, name: str, kind: str) -> Hook:
        """For a hook that the workspace lacks: the open one lends its cases, if it is of that kind."""
        session = self.bench.session
        if session.saved_hook and session.saved_hook.kind == kind:
            return session.saved_hook
        return Hook(session.root, session.root, parse_manifest(None, name, kind), {})

    @action(
        "working-copy",
        "Go back to the working copy",
        "alt+b",
        footer="Working copy",
        when=lambda self: self.bench.session.version,
    )
    def working_copy(self) -> None:
        self.bench.feature(Documents).show_version(None)
