"""A list whose rows do something when chosen, such as jump to a line."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from textual.content import Content
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from hookbench.tui.styled import styled

_MOST_ROWS = 500


class Entry(NamedTuple):
    label: Content
    choose: Callable[[], object] | None = None
    data: object = None


class EntryList(OptionList):
    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id, markup=False, compact=True)
        self.entries: Sequence[Entry] = ()
        self._labels: list[Content] = []

    @property
    def current(self) -> Entry | None:
        index = self.highlighted
        return self.entries[index] if index is not None and index < len(self.entries) else None

    def show(self, entries: Sequence[Entry], empty: str = "") -> None:
        """Keeps the highlighted position. `empty` stands in when there are no entries."""
        self.entries = entries[:_MOST_ROWS]
        labels = [entry.label for entry in self.entries] or [styled((empty, "dim"))]
        if len(entries) > _MOST_ROWS:
            labels.append(styled((f"and {len(entries) - _MOST_ROWS:,} more", "dim")))
        if len(labels) == len(self._labels) and all(map(Content.is_same, labels, self._labels)):
            return
        self._labels, index = labels, self.highlighted or 0
        self.set_options(Option(label, disabled=row >= len(self.entries)) for row, label in enumerate(labels))
        self.highlighted = min(index, len(self.entries) - 1) if entries else None

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        if (entry := self.current) and entry.choose:
            entry.choose()
