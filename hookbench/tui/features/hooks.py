"""The workspace's hooks in the browser, each with its state."""

from functools import partial
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from hookbench.authoring.hook_state import HookState, state_of
from hookbench.text import one_line
from hookbench.tui.feature import Feature
from hookbench.tui.features.documents import Documents
from hookbench.tui.panes.browser import Node, Row
from hookbench.tui.session import Evaluation
from hookbench.tui.styled import SIGNS

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_QUIET_SECONDS = 0.3
_NAME_ROOM = 12


class Hooks(Feature):
    """States are worked out only for the rows in view, so a thousand hooks cost what ten do."""

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._tree = bench.layout.browser.hooks
        self._branch = self._tree.add_row(self._tree.root, Row(()), branch=True, expand=True)
        self._nodes: dict[Path, Node] = {}
        self._states: dict[Path, HookState] = {}
        self._outdated: set[Path] = set()
        self._open: Path | None = None
        self._unsaved: set[Path | None] = set()

    def started(self) -> None:
        self._tree.watch(self._tree, "scroll_y", self._survey_soon, init=False)

    def workspace_opened(self) -> None:
        self._states.clear()
        self._fill()

    def filtered(self) -> None:
        self._fill()
        if self._nodes:
            self._branch.expand()
            self._tree.cursor_line = 1

    def disk_changed(self, paths: set[Path]) -> None:
        touched = {up for path in paths for up in (path, *path.parents)}
        self._outdated |= self._states.keys() & touched
        if list(self._nodes) != self._wanted():
            self._fill()
        self._survey_soon()

    def opened(self) -> None:
        hook = self.bench.session.saved_hook
        before, self._open = self._open, hook.path if hook else None
        if before != self._open:
            self._redraw(before, self._open)
            if self._open in self._nodes:
                self._tree.cursor_line = 1 + list(self._nodes).index(self._open)
        self.edited()

    def edited(self) -> None:
        before, self._unsaved = self._unsaved, {buffer.hook for buffer in self.bench.session.unsaved()}
        self._redraw(*(before ^ self._unsaved))
        self.bench.jobs.cancel("survey")

    def saved(self) -> None:
        self.edited()

    def settled(self, evaluation: Evaluation) -> None:
        if self._open in self._states and not self._states[self._open].ran:
            self._outdated.add(self._open)
        self._survey()

    def _name(self, path: Path) -> str:
        return (
            path.name
            if path.parent == self.bench.session.path or path == self.bench.session.path
            else self.bench.relative(path)
        )

    def _wanted(self) -> list[Path]:
        browser, paths = self.bench.layout.browser, self.bench.session.hook_paths
        return (
            [path for path in paths if browser.matches(self._name(path))] if browser.filter.value else paths
        )

    def _fill(self) -> None:
        session, wanted = self.bench.session, self._wanted()
        total = f"{len(wanted):,}/" if len(wanted) < len(session.hook_paths) else ""
        heading = Row(
            ((one_line(session.root.name or "Workspace"), "bold"),),
            ((f"{total}{len(session.hook_paths):,}", "dim"),),
        )
        self._tree.update_row(self._branch, heading)
        self._branch.remove_children()
        self._nodes = {path: self._tree.add_row(self._branch, self._row(path)) for path in wanted}
        self._survey_soon()

    def _row(self, path: Path) -> Row:
        state = self._states.get(path)
        sign = (f"{SIGNS[state.health]} ", state.health) if state and state.health else ("· ", "dim")
        # RFS suggests this ending for every name, so it is the first thing to go where room is short.
        label = self._name(path)
        name = (
            label.removesuffix("-hook") if len(label) > _NAME_ROOM else label,
            "accent" if path == self._open else "",
        )
        unsaved = ("● " if path in self._unsaved else "", "warning")
        right = (unsaved, (f"{state.kind} {one_line(state.version, 9)}".strip() if state else "", "dim"))
        return Row((sign, name), right, on_select=partial(self._choose, path), subject=path)

    def _choose(self, path: Path) -> None:
        self.bench.feature(Documents).open_hook(path)
        if self.bench.layout.folded:
            self.bench.layout.focus_pane("source")

    def _redraw(self, *paths: Path | None) -> None:
        for path in paths:
            if path and path in self._nodes:
                self._tree.update_row(self._nodes[path], self._row(path))

    def _survey_soon(self) -> None:
        self.bench.jobs.after("survey", _QUIET_SECONDS, self._survey)

    def _survey(self) -> None:
        top = max(0, self._tree.scroll_offset.y - 1)
        in_view = list(self._nodes)[top : top + self.bench.app.size.height]
        if path := next(
            (path for path in in_view if path not in self._states or path in self._outdated), None
        ):
            is_open = path == self._open

            def work(cancel: Event) -> HookState:
                return state_of(path, self.bench.context(cancel), is_open)

            self.bench.jobs.latest("survey", work, partial(self._surveyed, path))

    def _surveyed(self, path: Path, state: HookState) -> None:
        self._states[path] = state
        self._outdated.discard(path)
        self._redraw(path)
        self._survey()


FEATURES = [Hooks]
