"""One line of things to click: files, cases, tabs or keys."""

from collections.abc import Mapping

from textual import events
from textual.content import Content
from textual.message import Message
from textual.widget import Widget


class TabBar(Widget):
    ALLOW_SELECT = False

    class Chosen(Message):
        def __init__(self, bar: "TabBar", key: str) -> None:
            super().__init__()
            self.bar = bar
            self.key = key

        @property
        def control(self) -> "TabBar":
            return self.bar

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.labels: Mapping[str, Content] = {}
        self.active: str | None = None
        self._aside = ""
        self._ends: list[tuple[int, str]] = []

    def show(self, labels: Mapping[str, Content], active: str | None = None) -> None:
        if (list(labels.items()), active) != (list(self.labels.items()), self.active):
            self.labels, self.active = labels, active
            self.refresh()

    def show_aside(self, text: str) -> None:
        """A few dim words at the right edge."""
        if text != self._aside:
            self._aside = text
            self.refresh()

    def neighbour(self, step: int) -> str | None:
        """The key `step` tabs on from the active one."""
        keys = list(self.labels)
        return (
            keys[(keys.index(self.active) + step) % len(keys)]
            if self.active in keys
            else next(iter(keys), None)
        )

    def render(self) -> Content:
        keys = list(self.labels)
        first, last = self._fitting(keys)
        cells = [(keys[first - 1], Content.styled("‹", "$text-accent"))] if first else []
        for key in keys[first:last]:
            style = "bold $foreground on $primary 25%" if key == self.active else "$foreground 65%"
            cells.append((key, Content.assemble(" ", self.labels[key], " ").stylize_before(style)))
        if last < len(keys):
            cells.append((keys[last], Content.styled(f" +{len(keys) - last} ›", "$text-accent")))
        self._ends, end = [], 0
        for key, cell in cells:
            end += cell.cell_length
            self._ends.append((end, key))
        aside = Content.styled(self._aside.rjust(self.size.width - end - 1), "$foreground 50%")
        return Content("").join([*(cell for _, cell in cells), aside])

    def _fitting(self, keys: list[str]) -> tuple[int, int]:
        """The run of tabs that fits and holds the active one."""
        widths = [self.labels[key].cell_length + 2 for key in keys]
        width = self.size.width - (max(8, len(self._aside) + 2) if self._aside else 0)
        if not keys or sum(widths) <= width:
            return 0, len(keys)
        first = keys.index(self.active) if self.active in keys else 0
        last, room = first + 1, width - 7 - widths[first]
        while first and widths[first - 1] <= room:
            first -= 1
            room -= widths[first]
        while last < len(keys) and widths[last] <= room:
            room -= widths[last]
            last += 1
        return first, last

    def on_click(self, event: events.Click) -> None:
        x = event.get_content_offset_capture(self).x
        if key := next((key for end, key in self._ends if x < end), None):
            event.stop()
            self.post_message(self.Chosen(self, key))
