"""The editor's habits: indenting, commenting, finding, and showing problems in place."""

import re
from collections.abc import Callable, Iterable

from textual import events
from textual.widgets.text_area import Selection

from hookbench.diagnostics import Diagnostic, position
from hookbench.tui.editor.fast_text_area import FastTextArea


def _margin(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


class CodeEditor(FastTextArea):
    key_filter: Callable[[events.Key], bool] | None = None
    """Sees each key first, and returns whether it used it. The completion list sets this."""

    def on_key(self, event: events.Key) -> None:
        if (self.key_filter and self.key_filter(event)) or (not self.read_only and self._indent_for(event)):
            event.stop()
            event.prevent_default()

    def _indent_for(self, event: events.Key) -> bool:
        step = self.buffer.language.indent
        top, bottom = sorted(self.selection)
        before = self.document[top[0]][: top[1]]
        if event.key == "enter":
            self._break_line(before, self.document[bottom[0]][bottom[1] :])
        elif event.key == "tab" and top[0] != bottom[0]:
            self._rewrite_lines(lambda lines: [line and step + line for line in lines])
        elif event.key == "shift+tab" and (top[0] != bottom[0] or _margin(self.document[top[0]])):
            self._rewrite_lines(
                lambda lines: [re.sub(rf"^(\t| {{1,{max(2, len(step))}}})", "", x) for x in lines]
            )
        elif event.character in ("}", "]", ")") and before.endswith(step) and not before.strip():
            self.replace(
                event.character, (top[0], top[1] - len(step)), bottom, maintain_selection_offset=False
            )
        else:
            return False
        return True

    def _break_line(self, before: str, after: str) -> None:
        top, bottom = sorted(self.selection)
        margin = _margin(before)
        openers = ("{", "[", "(", ":") if self.buffer.language.name == "python" else ("{", "[", "(")
        opens = before.rstrip().endswith(openers)
        inner = margin + self.buffer.language.indent if opens else margin
        closing = f"\n{margin}" if opens and after.startswith(("}", "]", ")")) else ""
        self.replace(f"\n{inner}{closing}", top, bottom, maintain_selection_offset=False)
        self.move_cursor((top[0] + 1, len(inner)))

    def toggle_comment(self) -> None:
        if not self.buffer.language.comment:
            return
        start, end = self.buffer.language.comment
        commented = re.compile(rf"^(\s*){re.escape(start)} ?(.*?){' ?' + re.escape(end) if end else ''}$")

        def toggle(lines: list[str]) -> list[str]:
            filled = [line for line in lines if line.strip()]
            if all(map(commented.match, filled)):
                return [commented.sub(r"\1\2", line) for line in lines]
            at = min(len(_margin(line)) for line in filled)
            tail = f" {end}" if end else ""
            return [f"{line[:at]}{start} {line[at:]}{tail}" if line.strip() else line for line in lines]

        self._rewrite_lines(toggle)

    def _rewrite_lines(self, change: Callable[[list[str]], list[str]]) -> None:
        top, bottom = sorted(self.selection)
        last = bottom[0] - 1 if bottom[0] > top[0] and bottom[1] == 0 else bottom[0]
        old = self.document[top[0] : last + 1]
        new = change(old)
        if new == old:
            return
        self.history.checkpoint()
        self.replace("\n".join(new), (top[0], 0), (last, len(old[-1])))
        if top == bottom:
            self.move_cursor((top[0], max(0, top[1] + len(new[0]) - len(old[0]))))
        else:
            self.selection = Selection((top[0], 0), (last, len(new[-1])))

    def find(self, wanted: str, step: int = 0) -> tuple[int, int]:
        """Select the match at the cursor, or `step` on from it. Returns its number and how many there are.

        Case matters only if `wanted` has a capital.
        """
        flags = re.IGNORECASE if wanted == wanted.lower() else re.NOFLAG
        self.sought = re.compile(re.escape(wanted), flags) if wanted else None
        self.refresh()
        text = self.buffer.text
        starts = [match.start() for match in self.sought.finditer(text)] if self.sought else []
        if not starts:
            return 0, 0
        row, column = min(self.selection)
        here = sum(map(len, self.document[:row])) + row + column
        index = next((i for i, start in enumerate(starts) if start >= here), len(starts))
        on_it = not self.selection.is_empty and starts[index : index + 1] == [here]
        index = (index + (step if on_it or step < 0 else 0)) % len(starts)
        line, first = position(text, starts[index])
        self.selection = Selection((line - 1, first - 1), (line - 1, first - 1 + len(wanted)))
        self.scroll_cursor_visible(center=True)
        return index + 1, len(starts)

    def go_to(self, line: int, column: int = 1) -> None:
        self.move_cursor(self.clamp_visitable((max(0, line - 1), column - 1)))
        # After the layout, since a folded pane has no size to scroll in until it is shown.
        self.call_after_refresh(self._centre_cursor)

    def _centre_cursor(self) -> None:
        self.scroll_to(0, self.cursor_location[0] - self.size.height // 2, animate=False, immediate=True)
        self.scroll_cursor_visible()

    def mark(self, problems: Iterable[Diagnostic]) -> None:
        by_row: dict[int, list[Diagnostic]] = {}
        for problem in problems:
            if problem.file == self.buffer.name:
                by_row.setdefault(min(problem.line, self.document.line_count) - 1, []).append(problem)
        if by_row != self.problems:
            self.problems = by_row
            self.refresh()
