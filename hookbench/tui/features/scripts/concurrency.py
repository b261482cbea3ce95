"""The Concurrency tab: two operations on one object, on a time line."""

from collections.abc import Iterable
from threading import Event
from typing import TYPE_CHECKING

from textual.containers import VerticalScroll
from textual.content import Content
from textual.widget import Widget

from hookbench.errors import HookbenchError
from hookbench.platforms.iplm.settings import LONGEST_TIMEOUT
from hookbench.tui.dialogs.questions import Prompt
from hookbench.tui.feature import Feature, Tab, action
from hookbench.tui.features.scripts.when import can_run, is_iplm
from hookbench.tui.styled import SIGNS, Part, styled
from hookbench.workspace.hook import case_file
from hookbench.workspace.inputs import Input

if TYPE_CHECKING:
    from hookbench.authoring.concurrency import Race
    from hookbench.tui.bench import Bench

_TAB = "concurrency"


class TimeLine(Widget):
    """Drawn to the width that it has."""

    race: "Race | None" = None
    note: Part = ""

    def render(self) -> Content:
        return styled(*self.race.describe(self.size.width)) if self.race else styled(self.note)


class Concurrency(Feature):
    title = "IPLM concurrency"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._line = TimeLine()
        self._after = 0

    def tabs(self) -> Iterable[Tab]:
        yield Tab(_TAB, "Concurrency", VerticalScroll(self._line, id=_TAB))

    def opened(self) -> None:
        self.bench.layout.details.offer(_TAB, is_iplm(self))
        self.edited()

    def edited(self) -> None:
        if is_iplm(self):
            self.bench.jobs.cancel(_TAB)
            key = self.bench.key_for("concurrency")
            self._show(
                (f"{key} runs this case twice on one object, to see if the second gets the lock.", "dim")
            )

    @action("concurrency", "Run two operations on one object", "f10", footer="Concurrency", when=can_run)
    def run(self) -> None:
        bench, after = self.bench, self._after
        hook, case, buffer = bench.session.hook, bench.session.case, bench.layout.input.editor.buffer
        assert hook
        blank, text = bench.session.blank, buffer.text
        its_action = hook.expectation(case).action or (blank.action if blank else None)

        def work(cancel: Event) -> "Race":
            from hookbench.authoring.concurrency import race

            given = (
                hook.read_case(case) if buffer.locked else Input.from_text(case_file(case), text, its_action)
            )
            return race(hook, given, bench.context(cancel), after)

        self._show(("Running…", "dim"))
        bench.show_tab(_TAB, focus=bench.layout.folded)
        bench.jobs.latest(_TAB, work, self._raced, self._failed)

    @action("concurrency-after", "Run two operations, the second one later", when=can_run)
    async def run_later(self) -> None:
        question = "The second operation arrives after how many milliseconds?"
        if typed := await self.bench.ask(Prompt("Concurrency", question, str(self._after), _milliseconds)):
            self._after = _milliseconds(typed)
            self.run()

    def _raced(self, race: "Race") -> None:
        self._show("", race)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, HookbenchError):
            self._show((f"{error.message}\n{error.hint}", "error"))
        else:
            self.edited()
            self.bench.complain(error)

    def _show(self, note: Part, race: "Race | None" = None) -> None:
        if (note, race) != (self._line.note, self._line.race):
            self._line.note, self._line.race = note, race
            self._line.refresh(layout=True)
            verdict = "fail" if race and race.collides else "pass"
            self.bench.layout.details.badge(_TAB, *([(SIGNS[verdict], verdict)] if race else []))


def _milliseconds(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= LONGEST_TIMEOUT):
        raise HookbenchError(f"give a whole number from 0 to {LONGEST_TIMEOUT:,}")
    return int(text)
