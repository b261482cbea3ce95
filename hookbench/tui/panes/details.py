"""The tabs under the editor: Problems, Cases, Why, Output and the rest."""

from collections.abc import Iterable

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content

from hookbench.tui.feature import Tab
from hookbench.tui.styled import Part, styled
from hookbench.tui.widgets.tab_bar import TabBar


class Details(Vertical):
    def __init__(self) -> None:
        super().__init__(id="details", classes="pane")
        self.bar = TabBar(id="details-tabs")
        self.tabs: dict[str, Tab] = {}
        self.active: str | None = None
        self._badges: dict[str, Content] = {}
        self._hidden: set[str] = set()

    def compose(self) -> ComposeResult:
        yield self.bar

    async def add(self, tabs: Iterable[Tab]) -> None:
        self.tabs = {tab.id: tab for tab in tabs}
        self.activate(next(iter(self.tabs)))
        await self.mount_all([tab.widget for tab in self.tabs.values()])

    def activate(self, id: str) -> None:
        self.active = id
        for tab in self.tabs.values():
            tab.widget.display = tab.id == id
        self._draw()

    def badge(self, id: str, *parts: Part) -> None:
        """A count or a sign after the tab's title."""
        self._badges[id] = styled(" ", *parts) if parts else Content()
        self._draw()

    def offer(self, id: str, offered: bool) -> None:
        """Hide a tab that does not apply to the open hook."""
        self._hidden = self._hidden - {id} if offered else self._hidden | {id}
        if self.active in self._hidden:
            self.activate(next(iter(self.tabs)))
        self._draw()

    def _draw(self) -> None:
        shown = (tab for tab in self.tabs.values() if tab.id not in self._hidden)
        self.bar.show(
            {tab.id: Content(tab.title) + self._badges.get(tab.id, "") for tab in shown}, self.active
        )
