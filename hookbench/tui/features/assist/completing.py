"""The list of completions under the cursor."""

from functools import partial
from typing import TYPE_CHECKING

from textual import events
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import Static

from hookbench.authoring.assist.completion import Completion, completions
from hookbench.text import one_line
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.assist.place import cursor_of, in_source
from hookbench.tui.styled import styled
from hookbench.tui.widgets.entry_list import Entry, EntryList

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

# After the verdict, which the same key has asked for.
_PAUSE_SECONDS = 0.12
_TONES = {"key": "info", "rule": "accent", "variable": "bold"}


class Completing(Feature):
    title = "Editor help"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._editor = bench.layout.source.editor
        self._list = EntryList()
        self._list.can_focus = False
        self._description = Static()
        self._popup = Vertical(self._list, self._description, id="completions")
        self._popup.display = False
        self._typing = False
        self._chosen = False
        """The user asked for the list or moved in it, so Enter takes from it instead of ending the line."""
        self._offered_at = (0, 0)

    def started(self) -> None:
        self.bench.layout.mount(self._popup)
        self._editor.key_filter = self._key
        self._popup.watch(self._editor, "has_focus", self._close, init=False)
        self._popup.watch(self._editor, "selection", self._moved, init=False)

    def file_shown(self) -> None:
        if not self._typing:
            self._close()

    def edited(self) -> None:
        if self._typing and in_source(self):
            self.bench.jobs.after("complete", _PAUSE_SECONDS, partial(self._offer, asked=False))

    @action("complete", "Complete the name (Tab takes it)", "ctrl+space,ctrl+@", when=in_source)
    def complete(self) -> None:
        self._offer(asked=True)

    def _offer(self, asked: bool) -> None:
        bench, cursor = self.bench, cursor_of(self.bench)
        if not cursor or self._editor.read_only:
            return
        before = cursor.before[-2:]
        if not asked and not (before.endswith((".", "?")) or before.isidentifier() or before[:1] == "."):
            self._close()
            return
        given = bench.evaluation and bench.evaluation.given
        done = partial(self._show, self._editor.cursor_location, asked)
        bench.jobs.latest("complete", lambda _: completions(cursor, given, bench.engines), done)

    def _show(self, at: tuple[int, int], asked: bool, found: list[Completion]) -> None:
        found = [one for one in found if asked or one.replaces != len(one.text) or len(found) > 1]
        if not found or at != self._editor.cursor_location or not self._editor.has_focus:
            self._close()
            if asked and not found:
                self.bench.say("Nothing to complete here.")
            return
        self._offered_at, self._chosen = at, asked
        self._list.show([Entry(self._label(one), partial(self._take, one), one) for one in found])
        self._list.highlighted = 0
        self._describe()
        x, y = self._editor.cursor_screen_offset
        self._popup.styles.offset = (max(0, x - found[0].replaces - 1), y + 1)
        self._popup.display = True

    @staticmethod
    def _label(one: Completion) -> Content:
        gap = "" if one.detail.startswith("(") else "  "
        return styled(
            (one_line(one.label), _TONES.get(one.kind, "")), (gap + (one.detail or one.kind), "dim")
        )

    def _describe(self) -> None:
        one = self._list.current and self._list.current.data
        text = one.description if isinstance(one, Completion) else ""
        self._description.update(styled((one_line(text or "Tab takes it, Esc closes", 170), "dim")))

    def _take(self, one: Completion) -> None:
        row, column = self._offered_at
        self._typing = False
        self._close()
        self._editor.replace(
            one.text,
            (row, column - one.replaces),
            self._editor.cursor_location,
            maintain_selection_offset=False,
        )

    def _key(self, event: events.Key) -> bool:
        character = event.character or ""
        shown = self._popup.display
        self._typing = (
            character in (".", "?", "_") or character.isalnum() or (shown and event.key == "backspace")
        )
        if not shown or self._typing:
            if not self._typing:
                self.bench.jobs.cancel("complete")
            return False
        if event.key in ("up", "down"):
            (self._list.action_cursor_up if event.key == "up" else self._list.action_cursor_down)()
            self._chosen = True
            self._describe()
        elif (event.key == "tab" or (event.key == "enter" and self._chosen)) and (entry := self._fitting()):
            self._take(entry)
        else:
            self._close()
            return event.key == "escape"
        return True

    def _fitting(self) -> Completion | None:
        """The highlighted one; or, if keys have outrun the list, the first that still fits."""
        row, column = self._offered_at
        line, end = self._editor.document[row], self._editor.cursor_location[1]
        for entry in (self._list.current, *self._list.entries):
            if entry and isinstance(one := entry.data, Completion):
                typed = line[column - one.replaces : end]
                if one.text.startswith(typed) or one.label.startswith(typed.removeprefix(".")):
                    return one
        return None

    def _moved(self) -> None:
        if not self._typing or self._editor.cursor_location[0] != self._offered_at[0]:
            self._popup.display = False

    def _close(self) -> None:
        self.bench.jobs.cancel("complete")
        self._popup.display = False
