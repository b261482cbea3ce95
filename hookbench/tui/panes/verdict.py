"""What the service would do. It is in view at every size of screen."""

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from hookbench.platforms.base import Outcome, Verdict
from hookbench.text import one_line
from hookbench.tui.styled import Part, badge, styled

_LONGEST_MESSAGE = 4_000


class VerdictLine(Static):
    """The verdict in two lines, for when the pane is folded away."""


class VerdictPane(Vertical):
    BORDER_TITLE = "Verdict"

    def __init__(self) -> None:
        super().__init__(id="verdict", classes="pane")
        self.line = VerdictLine()
        self.outcome: Outcome | None = None
        self.stale = ""
        """Why the outcome is not for the text on screen, if it is not."""
        self._reason: tuple[Part, ...] = ()
        self._text = Static(id="verdict-text")
        self._view: Widget | None = None

    def compose(self) -> ComposeResult:
        yield VerticalScroll(self._text, id="verdict-scroll")

    def show(self, outcome: Outcome | None, stale: str = "") -> None:
        if outcome is None or self.outcome is None or outcome[:2] != self.outcome[:2]:
            self._reason = ()
        self.outcome, self.stale = outcome, stale
        for verdict in Verdict:
            self.set_class(not stale and outcome is not None and outcome.verdict is verdict, f"-{verdict}")
        self._draw()

    def explain(self, *reason: Part) -> None:
        """A line under the message. It stays for as long as the verdict and the message do."""
        self._reason = reason
        self._draw()

    def show_view(self, view: Widget | None) -> None:
        """Give the room under the verdict to a platform's own view, or take it back."""
        if view is self._view:
            return
        if self._view is not None:
            self._view.display = False
        self._view = view
        self.screen.set_class(view is not None, "-tall-verdict")
        if view is not None:
            view.display = True
            if view.parent is None:
                self.mount(view)

    def _draw(self) -> None:
        outcome = self.outcome
        if outcome is None:
            head = short = styled((self.stale, "dim"))
            body = []
        elif self.stale:
            was = styled((f" was {outcome.verdict.upper()}", "dim"))
            head = Content.assemble(badge("stale"), was)
            body = [styled((self.stale, "warning")), styled((one_line(outcome.message), "dim"))]
            short = Content("\n").join([head, styled((one_line(self.stale), "warning"))])
        else:
            head = Content.assemble(badge(outcome.verdict), " ", styled((outcome.effect, "bold")))
            cut = "…" if len(outcome.message) > _LONGEST_MESSAGE else ""
            body = [styled(outcome.message[:_LONGEST_MESSAGE] + cut), styled(*self._reason)]
            short = Content("\n").join([head, styled(one_line(outcome.message))])
        gap = "\n\n" if self._view is None else "\n"
        text = Content(gap).join([head, *(part for part in body if part.plain)])
        # A layout moves every pane, so the fixed-size pane asks for one only when its text changes.
        if not (isinstance(self._text.content, Content) and self._text.content.is_same(text)):
            self._text.update(text)
            self.line.update(short, layout=False)
