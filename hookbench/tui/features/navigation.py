"""Moving between panes, files and tabs."""

from hookbench.tui.feature import Feature, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.panes.layout import PANES


class Navigation(Feature):
    title = "Moving around"

    @action("next-pane", "Next pane", "f6", footer="Pane")
    def next_pane(self, step: int = 1) -> None:
        names = list(PANES)
        self.bench.layout.focus_pane(names[(names.index(self.bench.layout.front) + step) % len(names)])

    @action("previous-pane", "Previous pane", "shift+f6")
    def previous_pane(self) -> None:
        self.next_pane(-1)

    @action("filter-hooks", "Go to the hooks, and filter them", "ctrl+b")
    def filter_hooks(self) -> None:
        layout = self.bench.layout
        layout.focus_pane("hooks")
        layout.set_focus(layout.browser.filter)

    @action("focus-source", "Go to the source", "alt+s")
    def focus_source(self) -> None:
        self.bench.layout.focus_pane("source")

    @action("focus-input", "Go to the input", "alt+i")
    def focus_input(self) -> None:
        self.bench.layout.focus_pane("input")

    @action("next-file", "Next file of this hook", "f4,ctrl+pagedown")
    def next_file(self, step: int = 1) -> None:
        if name := self.bench.layout.source.tabs.neighbour(step):
            self.bench.feature(Documents).show_file(name)
            self.focus_source()

    @action("previous-file", "Previous file of this hook", "shift+f4,ctrl+pageup")
    def previous_file(self) -> None:
        self.next_file(-1)

    @action("next-tab", "Next tab under the editor", "f7")
    def next_tab(self, step: int = 1) -> None:
        layout = self.bench.layout
        hidden = layout.folded and layout.front != "details"
        if tab := layout.details.bar.neighbour(0 if hidden else step):
            self.bench.show_tab(tab, focus=hidden or layout.front == "details")

    @action("previous-tab", "Previous tab under the editor", "shift+f7")
    def previous_tab(self) -> None:
        self.next_tab(-1)

    @action("zoom", "Zoom this pane, or show all panes", "f11,alt+z")
    def zoom(self) -> None:
        layout = self.bench.layout
        layout.zoomed = not layout.zoomed
        layout.focus_pane(layout.front)


FEATURES = [Navigation]
