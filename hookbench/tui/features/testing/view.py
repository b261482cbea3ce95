"""The shape that the Cases, Probe and Impact tabs share."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from hookbench.authoring.batch import Progress, cores
from hookbench.tui.jobs import Jobs
from hookbench.tui.styled import Part, styled
from hookbench.tui.widgets.entry_list import Entry, EntryList

T = TypeVar("T")

_ROWS = 200
_BAR_WIDTH = 20


class ResultView(Vertical):
    """One line over a list. The line changes at every key, so it never asks for a new layout."""

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.list = EntryList()
        self._heading = Static(classes="heading")
        self._work: object = None

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self.list

    def head(self, *parts: Part, stale: bool = False) -> None:
        """Ends any progress bar."""
        self._work = None
        self._heading.update(styled(*parts), layout=False)
        self.set_class(stale, "-stale")

    def start_progress(self, label: str, jobs: Jobs) -> Progress:
        """A bar in place of the heading."""
        work, shown = object(), 0

        def draw(percent: int) -> None:
            if self._work is work:
                filled = _BAR_WIDTH * percent // 100
                bar = ("━" * filled, "accent"), ("─" * (_BAR_WIDTH - filled), "dim")
                self._heading.update(styled(*bar, f" {percent:>3}%  {label}"), layout=False)

        def advance(done: int, total: int) -> None:
            nonlocal shown
            if (percent := 100 * done // total) != shown:
                shown = percent
                jobs.post(partial(draw, percent))

        self._work = work
        draw(0)
        return advance


def spare_cores() -> int:
    """One core stays free for typing and for the verdict."""
    return max(1, cores() - 1)


def first_entries(items: Sequence[T], entry: Callable[[T], Entry]) -> Iterator[Entry]:
    """Rows are made on the UI thread, so no more are made than anyone would scroll through."""
    yield from map(entry, items[:_ROWS])
    if len(items) > _ROWS:
        yield Entry(styled((f"and {len(items) - _ROWS:,} more, which the command lists", "dim")))
