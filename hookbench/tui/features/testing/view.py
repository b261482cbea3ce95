"""The shape that the Cases, Probe and Impact tabs share."""

from collections.abc import Callable, Iterator

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import ProgressBar, Static

from hookbench.tui.jobs import Jobs
from hookbench.tui.styled import Part, styled
from hookbench.tui.widgets.entry_list import EntryList

_DIFF_LINES = 30
_DIFF_TONES = {"+": "pass", "-": "fail", "@": "dim"}


class ResultView(Vertical):
    """A heading over a list, with a progress bar between them while there is work under way."""

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.list = EntryList()
        self._heading = Static(classes="heading")
        self._bar: ProgressBar | None = None
        self._advance: object = None

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self.list

    def head(self, *parts: Part, stale: bool = False) -> None:
        text, shown = styled(*parts), self._heading.content
        if not (isinstance(shown, Content) and shown.is_same(text)):
            self._heading.update(text)
        self.set_class(stale, "-stale")

    def start_progress(self, jobs: Jobs) -> Callable[[int, int], None]:
        """The function that it returns may be called from any thread."""
        if self._bar is None:
            self._bar = ProgressBar(show_eta=False)
            self.mount(self._bar, before=self.list)
        bar, percent = self._bar, -1
        bar.update(total=100, progress=0)
        bar.display = True

        def advance(done: int, total: int) -> None:
            nonlocal percent
            if (now := 100 * done // total) != percent:
                percent = now
                jobs.post(lambda: bar.update(progress=now) if self._advance is advance else None)

        self._advance = advance
        return advance

    def stop_progress(self) -> None:
        self._advance = None
        if self._bar is not None:
            self._bar.display = False


def diff_parts(diff: str) -> Iterator[Part]:
    lines = diff.rstrip("\n").split("\n") if diff else []
    for line in lines[:_DIFF_LINES]:
        yield f"\n    {line[:400]}", _DIFF_TONES.get(line[:1], "")
    if len(lines) > _DIFF_LINES:
        yield f"\n    and {len(lines) - _DIFF_LINES:,} more lines", "dim"
