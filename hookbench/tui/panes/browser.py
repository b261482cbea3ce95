"""The tree of hooks, local and remote, with its filter."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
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


class HookTree(Tree[Row]):
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"tone--{tone}" for tone in TONES}
    ICON_NODE = "▸ "
    ICON_NODE_EXPANDED = "▾ "

    def __init__(self) -> None:
        super().__init__("")
        self.show_root = False
        self.show_guides = False
        self.guide_depth = 2

    def add_row(self, parent: Node, row: Row, *, branch: bool = False, expand: bool = False) -> Node:
        return parent.add(Text(), row, allow_expand=branch, expand=expand)

    def update_row(self, node: Node, row: Row) -> None:
        node.data = row
        node.set_label(Text())

    def get_label_width(self, node: Node) -> int:
        # Labels are cut to fit, and measuring a thousand of them at each change would be felt.
        return 1

    def render_label(self, node: Node, base_style: Style, style: Style) -> Text:
        if not node.data:
            return Text()
        depth, parent = 0, node.parent
        while parent and parent.parent:
            depth, parent = depth + 1, parent.parent
        icon = super().render_label(node, base_style, style)
        label, right = self._text(node.data.parts), self._text(node.data.right)
        room = self.scrollable_content_region.width - depth * self.guide_depth - icon.cell_len
        label.truncate(max(1, room - (right.cell_len + 1 if right else 0)), overflow="ellipsis", pad=True)
        label = Text.assemble(label, " " if right else "", right)
        label.stylize_before(style)
        return Text.assemble(icon, label)

    def _text(self, parts: tuple[Part, ...]) -> Text:
        text = Text()
        for part in parts:
            words, tone = (part, "") if isinstance(part, str) else part
            full = self.get_component_rich_style(f"tone--{tone}") if tone in TONES else None
            text.append(printable(words).replace("\n", " "), full and Style(color=full.color, bold=full.bold))
        return text

    def watch_hover_line(self, previous_hover_line: int, hover_line: int) -> None:
        super().watch_hover_line(previous_hover_line, hover_line)
        node = self.get_node_at_line(hover_line) if hover_line >= 0 else None
        self.tooltip = Text(one_line(self._text(node.data.parts).plain, 400)) if node and node.data else None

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
        return all(word in text.casefold() for word in self.filter.value.casefold().split())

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
