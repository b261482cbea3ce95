"""The Task tab: how VCD's task goes while a server answers."""

from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from hookbench.text import one_line
from hookbench.tui.styled import styled

if TYPE_CHECKING:
    from hookbench.platforms.vcd.exchange.task import Task

TONES = {"success": "pass", "unknown": "no-decision"}

_BAR_CELLS = 24
_LONGEST_SHOWN = 4_000
_MOST_STEPS = 50


class TaskView(VerticalScroll):
    def __init__(self) -> None:
        super().__init__(id="task")
        self._text = Static()

    def compose(self) -> ComposeResult:
        yield self._text

    def say(self, text: str) -> None:
        self._text.update(styled((text, "dim")))

    def show(self, where: str, tasks: "list[Task]") -> None:
        """`tasks` is the task after each update so far."""
        task = tasks[-1]
        tone = TONES.get(task.status, "fail") if task.ended else "info"
        filled = (task.progress or 0) * _BAR_CELLS // 100
        bar = ("━" * filled, tone), ("─" * (_BAR_CELLS - filled), "dim"), f" {task.progress}%"
        lines = [
            styled((f"TASK {task.status.upper()}  ", tone), *(() if task.progress is None else bar)),
            styled((one_line(where), "dim")),
            styled(task.summary[:_LONGEST_SHOWN] if task.ended else ""),
            *(styled((note, "warning")) for note in task.notes),
            *(styled((_step(update), "dim")) for update in tasks[-_MOST_STEPS:]),
        ]
        self._text.update(Content("\n").join(line for line in lines if line.plain))


def _step(task: "Task") -> str:
    words = one_line(f"{task.operation} {task.details}", 600)
    return f"{task.progress:3}%  {words}" if words and task.progress is not None else words
