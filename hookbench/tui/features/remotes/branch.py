"""One remote's part of the tree. Nothing is loaded before its row is opened."""

from bisect import bisect
from collections.abc import Callable
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, NamedTuple

from hookbench.authoring.remotes.facts import Facts, facts_of, working_copy
from hookbench.authoring.remotes.places import Link, NeedsApproval, Remotes
from hookbench.errors import Cancelled, HookbenchError
from hookbench.platforms.remote import RemoteHook
from hookbench.text import one_line
from hookbench.tui.panes.browser import Node, Row
from hookbench.tui.styled import Part

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

Key = tuple[str, str]
"""A hook's name and its kind."""

_STANDING_TONES = {"same": "pass", "ahead": "info", "behind": "warning", "diverged": "warning"}


class Spot(NamedTuple):
    """What a row stands for: a remote, one of its hooks, or one version."""

    branch: "Branch"
    key: Key | None = None
    version: str = ""


class Branch:
    def __init__(
        self,
        bench: "Bench",
        remotes: Remotes,
        name: str,
        chosen: Callable[[Spot], object],
        changed: Callable[[], object],
    ) -> None:
        self.bench, self.remotes, self.name = bench, remotes, name
        self.links: dict[str, Link] = {}
        self.hooks: dict[Key, RemoteHook] = {}
        self.facts: dict[Key, Facts | HookbenchError] = {}
        self.problem: HookbenchError | None = None
        self.nodes: dict[Key, Node] = {}
        self.is_sandbox = len(remotes.kinds_of(name)) > 1
        self._chosen, self._changed = chosen, changed
        self._state = "unopened"
        self._wanted: Key | None = None
        self._tree = bench.layout.browser.hooks
        self.node = self._tree.add_row(self._tree.root, self._heading(), branch=True)

    def load(self) -> None:
        self._state, self.problem, self.hooks = "loading", None, {}
        self.fill()

        def work(cancel: Event) -> None:
            for kind in self.remotes.kinds_of(self.name):
                link = self.links[kind] = self.remotes.open(self.name, kind)
                for page in link.remote.hooks():
                    if cancel.is_set():
                        raise Cancelled
                    self.bench.jobs.post(partial(self._add_page, kind, page, cancel))

        self.bench.jobs.latest(self._group("list"), work, self._finish, self._finish)

    def _add_page(self, kind: str, page: list[RemoteHook], cancel: Event) -> None:
        if page and not cancel.is_set():
            self.hooks |= {(hook.name, kind): hook for hook in page}
            self.fill()

    def _finish(self, error: Exception | None) -> None:
        self._state, self.problem = "loaded", self._expected(error) if error else None
        self.fill()
        self._changed()
        if isinstance(error, NeedsApproval):
            self._chosen(Spot(self))

    def _expected(self, error: Exception) -> HookbenchError:
        if isinstance(error, HookbenchError):
            return error
        self.bench.complain(error)
        return HookbenchError("it could not be read")

    def fill(self) -> None:
        """Make the rows match the hooks and the filter. Those that are there stay as they are."""
        self._tree.update_row(self.node, self._heading())
        if self._state == "unopened":
            return
        matches = self.bench.layout.browser.matches
        keys = {key for key in self.hooks if matches(key[0])}
        if not keys & self.nodes.keys():
            self.node.remove_children()
            self.nodes = {}
        for key in self.nodes.keys() - keys:
            self.nodes.pop(key).remove()
        if len(self.node.children) > len(self.nodes):
            self.node.children[-1].remove()
        shown, missing = sorted(self.nodes), sorted(keys - self.nodes.keys())
        # All at once: drawing the tree again costs more than making a thousand rows.
        for key in missing:
            shown.insert(place := bisect(shown, key), key)
            self.nodes[key] = self._tree.add_row(self.node, self._hook_row(key), branch=True, before=place)
        if message := self._message(bool(keys)):
            self._tree.add_row(
                self.node, Row((message,), (), partial(self._chosen, Spot(self)), None, Spot(self))
            )
        if self._wanted in self.nodes:
            node, self._wanted = self.nodes[self._wanted], None
            node.expand()
            self._tree.call_after_refresh(self._tree.move_cursor, node)

    def reveal(self, key: Key) -> None:
        """Open a hook's row and put the cursor there, as soon as it is loaded."""
        self._wanted = key
        self.node.expand()
        if self._state != "unopened":
            self.load_hook(key)

    def load_hook(self, key: Key) -> None:
        """Read one hook anew, as after a change."""
        session = self.bench.session
        paths = [*([session.saved_hook.path] if session.saved_hook else []), *session.hook_paths]

        def work(cancel: Event) -> Facts | None:
            link = self.links[key[1]] = self.remotes.open(self.name, key[1])
            hook = link.remote.hook(key[0])
            return hook and facts_of(link, hook, working_copy(link, hook, paths))

        def failed(error: Exception) -> None:
            self._show_hook(key, self._expected(error))

        self.bench.jobs.latest(self._group(key), work, partial(self._show_hook, key), failed)

    def _show_hook(self, key: Key, facts: Facts | HookbenchError | None) -> None:
        if facts is None:
            self.hooks.pop(key, None)
            self.facts.pop(key, None)
        else:
            self.facts[key] = facts
        if isinstance(facts, Facts):
            self.hooks[key] = facts.hook
        self.fill()
        if facts and (node := self.nodes.get(key)):
            self._tree.update_row(node, self._hook_row(key))
            rows = self._version_rows(key, facts)
            # Rows are reused, so that the cursor stays on its line.
            for child in list(node.children)[len(rows) :]:
                child.remove()
            for child, row in zip(node.children, rows, strict=False):
                self._tree.update_row(child, row)
            for row in rows[len(node.children) :]:
                self._tree.add_row(node, row)
        self._changed()

    def close(self) -> None:
        for part in ("list", *self.hooks):
            self.bench.jobs.cancel(self._group(part))
        self.node.remove()

    def _group(self, part: object) -> str:
        return f"remote {self.name!r} {part}"

    def _heading(self) -> Row:
        what = "local stand-in" if self.is_sandbox else self.remotes.kinds_of(self.name)[0]
        right: Part = ("✗", "error") if self.problem else (what, "dim")

        def expanded() -> None:
            if self._state == "unopened" or self.problem:
                self.load()

        return Row(((one_line(self.name), "bold"),), (right,), None, expanded, Spot(self))

    def _message(self, has_rows: bool) -> Part | None:
        if self.problem:
            return one_line(self.problem.message), "error"
        if self._state == "loading":
            return "Loading…", "dim"
        return None if has_rows else ("Nothing matches" if self.hooks else "Nothing published yet", "dim")

    def _hook_row(self, key: Key) -> Row:
        hook, facts = self.hooks[key], self.facts.get(key)
        right: Part = (f"{key[1]} {one_line(hook.default, 9)}".strip(), "dim")
        if isinstance(facts, Facts) and facts.recreated:
            right = ("recreated", "warning")
        elif isinstance(facts, Facts) and facts.standing:
            right = (facts.standing.word, _STANDING_TONES[facts.standing.word])
        spot = Spot(self, key)
        return Row(
            (one_line(hook.name),), (right,), partial(self._chosen, spot), partial(self.load_hook, key), spot
        )

    def _version_rows(self, key: Key, facts: Facts | HookbenchError) -> list[Row]:
        if isinstance(facts, HookbenchError):
            spot = Spot(self, key)
            return [Row(((one_line(facts.message), "error"),), (), partial(self._chosen, spot), None, spot)]
        inert = self.links[key[1]].remote.is_inert(facts.hook)
        default: Part = ("default, off", "warning") if inert else ("default", "pass")
        spots = (Spot(self, key, found.version) for found in facts.versions)
        return [
            Row(
                ("  ", one_line(spot.version)),
                (default,) if spot.version == facts.hook.default else (),
                partial(self._chosen, spot),
                subject=spot,
            )
            for spot in spots
        ]
