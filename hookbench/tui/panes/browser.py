"""The tree of hooks, local and remote, with its filter."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.geometry import Region
from textual.strip import Strip
from textual.widgets import Input, Tree
from textual.widgets.tree import TreeNode

from hookbench.text import one_line, printable
from hookbench.tui.styled import TONES, Part


@dataclass
class Row:
    """The data of a node. Its text is drawn from here, so none passes through markup."""

    parts: tuple[Part, ...]
    right: tuple[Part, ...] = ()
    """Stands at the right edge; `parts` is cut short to make room."""
    on_select: Callable[[], object] | None = None
    on_expand: Callable[[], object] | None = None
    subject: object = None
    """What the row stands for, for actions that work on the row under the cursor."""


Node = TreeNode[Row]
_NO_LABEL = Text()
_TOGGLES = Style(meta={"toggle": True})


class HookTree(Tree[Row]):
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"tone--{tone}" for tone in TONES}

    def __init__(self) -> None:
        super().__init__("")
        self.show_root = False
        self.show_guides = False
        self.guide_depth = 2
        self._base, self._width = Style(), 0

    def add_row(
        self, parent: Node, row: Row, *, branch: bool = False, expand: bool = False, before: int | None = None
    ) -> Node:
        return parent.add(_NO_LABEL, row, allow_expand=branch, expand=expand, before=before)

    def update_row(self, node: Node, row: Row) -> None:
        node.data = row
        node.set_label(_NO_LABEL)

    def process_label(self, label: str | Text) -> Text:
        return _NO_LABEL

    def get_label_width(self, node: Node) -> int:
        # Labels are cut to fit, and measuring a thousand of them at each change would be felt.
        return 1

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base = self.rich_style
        self._width = self.scrollable_content_region.width
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        """Tree's own is several times slower, and all rows are drawn again whenever one is added."""
        line = y + self.scroll_offset.y
        node = self.get_node_at_line(line)
        if not (node and node.data):
            return Strip.blank(self._width, self._base)
        plain = self._base
        if line == self.hover_line:
            plain += self.get_component_rich_style("tree--highlight-line")
        plain += Style(meta={"line": line})
        style = plain + self.get_component_rich_style("tree--cursor") if line == self.cursor_line else plain
        depth, parent = 0, node.parent
        while parent and parent.parent:
            depth, parent = depth + 1, parent.parent
        start = [Segment(" " * depth * self.guide_depth, plain)]
        if node.allow_expand:
            start.append(Segment("▾ " if node.is_expanded else "▸ ", plain + _TOGGLES))
        right = self._segments((" ", *node.data.right) if node.data.right else (), style)
        room = max(1, self._width - Segment.get_line_length([*start, *right]))
        label = self._segments(node.data.parts, style)
        if Segment.get_line_length(label) > room:
            label = [*Segment.adjust_line_length(label, room - 1), Segment("…", label[-1].style)]
        row = Strip([*start, *Segment.adjust_line_length(label, room, style), *right])
        return row.adjust_cell_length(self._width, plain)

    def _segments(self, parts: tuple[Part, ...], style: Style) -> list[Segment]:
        segments = []
        for part in parts:
            words, tone = (part, "") if isinstance(part, str) else part
            full = self.get_component_rich_style(f"tone--{tone}") if tone in TONES else None
            toned = style + Style(color=full.color, bold=full.bold) if full else style
            segments.append(Segment(printable(words).replace("\n", " ").replace("\t", " "), toned))
        return segments

    def watch_hover_line(self, previous_hover_line: int, hover_line: int) -> None:
        super().watch_hover_line(previous_hover_line, hover_line)
        node = self.get_node_at_line(hover_line) if hover_line >= 0 else None
        label = self._segments(node.data.parts, self._base) if node and node.data else []
        self.tooltip = Text(one_line("".join(segment.text for segment in label), 400)) if label else None

    def on_tree_node_selected(self, event: Tree.NodeSelected[Row]) -> None:
        if event.node.data and event.node.data.on_select:
            event.node.data.on_select()

    def on_tree_node_expanded(self, event: Tree.NodeExpanded[Row]) -> None:
        if event.node.data and event.node.data.on_expand:
            event.node.data.on_expand()


class Browser(Vertical):
    BORDER_TITLE = "Hooks"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("slash", "filter"), Binding("escape", "clear_filter")]

    def __init__(self) -> None:
        super().__init__(id="hooks", classes="pane")
        self.filter = Input(placeholder="/ filter", compact=True)
        self.hooks = HookTree()

    def compose(self) -> ComposeResult:
        yield self.filter
        yield self.hooks

    def matches(self, text: str) -> bool:
        wanted = self.filter.value
        return not wanted or all(word in text.casefold() for word in wanted.casefold().split())

    def action_filter(self) -> None:
        self.filter.focus()

    def action_clear_filter(self) -> None:
        self.filter.value = ""
        self.hooks.focus()

    def on_key(self, event: events.Key) -> None:
        if event.key == "down" and self.filter.has_focus:
            self.hooks.focus()

    def on_input_submitted(self) -> None:
        self.hooks.focus()
        self.hooks.action_select_cursor()
