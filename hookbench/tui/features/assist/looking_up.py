"""Docs for the name under the cursor, and going to its definition."""

from typing import TYPE_CHECKING

from hookbench.authoring.assist.lookup import Help, look_up
from hookbench.text import one_line
from hookbench.tui.dialogs.questions import Choice
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.assist.place import cursor_of, in_source
from hookbench.tui.features.documents import Documents
from hookbench.tui.styled import styled

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_PAUSE_SECONDS = 0.4


class LookingUp(Feature):
    title = "Editor help"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._pane = bench.layout.source

    def started(self) -> None:
        self._pane.watch(self._pane.editor, "selection", self._moved, init=False)

    def _moved(self) -> None:
        self.bench.jobs.cancel("hover")
        self.bench.jobs.after("hover", _PAUSE_SECONDS, self._hover)

    def _hover(self) -> None:
        bench, cursor = self.bench, cursor_of(self.bench) if in_source(self) else None
        given = bench.evaluation and bench.evaluation.given
        # A fault of the engine's is the verdict's to report, not that of a hint.
        bench.jobs.latest(
            "hover", lambda _: cursor and look_up(cursor, given, bench.engines), self._hint, lambda _: None
        )

    def _hint(self, found: Help | None) -> None:
        self._pane.border_subtitle = styled(one_line(found.title)) if found else None

    async def _look_up(self) -> Help | None:
        bench, cursor = self.bench, cursor_of(self.bench)
        given = bench.evaluation and bench.evaluation.given
        return await bench.jobs.result(lambda: look_up(cursor, given, bench.engines)) if cursor else None

    @action("docs", "Docs for the name under the cursor", "alt+k", when=in_source)
    async def docs(self) -> None:
        found = await self._look_up()
        if not found:
            self.bench.say("Nothing is known about this name.")
        elif found.title.startswith("rule "):
            await self.bench.ask(Choice("Docs", found.title, {"close": "Close"}, found.text, ".rego"))
        else:
            text = styled((found.title, "accent"), f"\n\n{found.text}".rstrip())
            await self.bench.ask(Choice("Docs", text, {"close": "Close"}))

    @action("definition", "Go to the definition", "f12", when=in_source)
    async def definition(self) -> None:
        found = await self._look_up()
        if not found or not found.definitions:
            self.bench.say(found.title if found else "No definition was found.")
            return
        # From one of a rule's definitions, on to the next.
        editor, places = self._pane.editor, list(found.definitions)
        lines = [place[:2] for place in places]
        here = (editor.buffer.name, editor.cursor_location[0] + 1)
        index = (lines.index(here) + 1) % len(places) if here in lines else 0
        self.bench.feature(Documents).jump(*places[index])
