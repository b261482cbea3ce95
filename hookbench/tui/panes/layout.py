"""The screen: where the panes stand, and how they fold into tabs on a small terminal."""

from collections.abc import Callable

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.screen import Screen
from textual.widget import Widget

from hookbench.tui.panes.browser import Browser
from hookbench.tui.panes.details import Details
from hookbench.tui.panes.editor_pane import EditorPane
from hookbench.tui.panes.verdict import VerdictPane
from hookbench.tui.widgets.tab_bar import TabBar

PANES = {"hooks": "Hooks", "source": "Source", "input": "Input", "verdict": "Verdict", "details": "Details"}
_FOLD_BELOW = (110, 28)


class Layout(Screen[None]):
    AUTO_FOCUS = "#source-editor"

    def __init__(self) -> None:
        super().__init__()
        self.browser = Browser()
        self.source = EditorPane("source")
        self.input = EditorPane("input")
        self.verdict = VerdictPane()
        self.details = Details()
        self.pane_bar = TabBar(id="pane-tabs")
        self.key_bar = TabBar(id="keys")
        self.front = "source"
        """The pane that has the focus, and that is the one in view while the screen is folded."""
        self.zoomed = False
        self.on_move: Callable[[], object] = lambda: None

    def compose(self) -> ComposeResult:
        yield self.pane_bar
        with Horizontal(id="panes"):
            yield self.browser
            yield Vertical(self.source, self.details, id="middle")
            yield Vertical(self.input, self.verdict, id="right")
        yield self.verdict.line
        yield self.key_bar

    @property
    def folded(self) -> bool:
        width, height = self.app.size
        return self.zoomed or width < _FOLD_BELOW[0] or height < _FOLD_BELOW[1]

    def on_mount(self) -> None:
        self._place_panes()

    def on_resize(self) -> None:
        self._place_panes()
        self.on_move()

    def _place_panes(self) -> None:
        self.set_class(self.folded, "-folded")
        for name, pane in self._panes().items():
            pane.display = not self.folded or name == self.front
        for column in self.query("#middle, #right"):
            column.display = any(pane.display for pane in column.children)
        self.pane_bar.show({name: Content(title) for name, title in PANES.items()}, self.front)

    def focus_pane(self, name: str) -> None:
        self.front = name
        self._place_panes()
        widgets = [widget for widget in self.focus_chain if self._panes()[name] in widget.ancestors]
        preferred = {"hooks": self.browser.hooks, "source": self.source.editor, "input": self.input.editor}
        self.set_focus(
            preferred.get(name) or next(reversed(widgets), None)
            if name != "details"
            else next(iter(widgets), None)
        )
        self.on_move()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        holders = self.focused.ancestors if self.focused else ()
        name = next((name for name, pane in self._panes().items() if pane in holders), self.front)
        if name != self.front and not self.folded:
            self.front = name
        self.on_move()

    def _panes(self) -> dict[str, Widget]:
        return dict(
            zip(PANES, (self.browser, self.source, self.input, self.verdict, self.details), strict=True)
        )
