"""Finding out what the workbench can do: the footer, the palette and the help."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from hookbench.text import one_line
from hookbench.tui.commands import Command
from hookbench.tui.dialogs.base import Dialog
from hookbench.tui.dialogs.questions import Pick
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.styled import badge, styled
from hookbench.tui.themes import DARK, LIGHT
from hookbench.workspace.user_config import config_path

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_ALWAYS_IN_FOOTER = ("palette", "help", "quit")
_VERDICTS = {
    "pass": "The service goes ahead.",
    "fail": "The service stops or warns, with this message.",
    "no-decision": "No result: the service would go ahead unchecked.",
    "error": "It does not compile, breaks the contract, or ran away.",
    "stale": "The last verdict, for text that has changed since.",
}
_EDITOR_KEYS = {
    "Ctrl+Z, Ctrl+Y": "Undo, redo",
    "Ctrl+C, X, V": "Copy, cut, paste",
    "Tab, Shift+Tab": "Indent, outdent",
    "Esc": "Leave the editor; Tab then moves on",
}


class Help(Dialog[None]):
    def __init__(self, text: Content) -> None:
        super().__init__("Help", wide=True)
        self._text = text

    def body(self) -> ComposeResult:
        yield VerticalScroll(Static(self._text))


class Discovery(Feature):
    title = "Help"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        bench.layout.on_move = self._draw_footer

    def opened(self) -> None:
        self._draw_footer()

    def file_shown(self) -> None:
        self._draw_footer()

    def problems_changed(self) -> None:
        self._draw_footer()

    def tab_shown(self, tab: str) -> None:
        self._draw_footer()

    def _draw_footer(self) -> None:
        """As many keys as fit, with help, the palette and quit always among them."""
        labels = {
            id: styled((command.key_label.replace("Ctrl+", "^"), "accent"), f" {command.action.footer}")
            for id, command in self.bench.commands.items()
            if command.action.footer and command.keys and command.available
        }
        last = {id: labels.pop(id) for id in _ALWAYS_IN_FOOTER if id in labels}
        while (
            labels
            and sum(label.cell_length + 2 for label in (labels | last).values()) > self.bench.app.size.width
        ):
            labels.popitem()
        self.bench.layout.key_bar.show(labels | last)

    @action("palette", "Command palette", "ctrl+p", footer="Commands")
    async def palette(self) -> None:
        choices = {str(number): choice for number, choice in enumerate(self._choices())}
        if chosen := await self.bench.ask(
            Pick("Commands", {key: label for key, (label, _) in choices.items()})
        ):
            choices[chosen][1]()

    def _choices(self) -> Iterator[tuple[Content, Callable[[], object]]]:
        bench, documents = self.bench, self.bench.feature(Documents)
        for id, command in bench.commands.items():
            if command.available and id != "palette":
                yield (
                    styled(f"{command.action.title:<50} ", (command.key_label, "dim")),
                    partial(bench.run, id),
                )
        for tab in bench.layout.details.bar.labels:
            yield styled(f"Show the {bench.layout.details.tabs[tab].title} tab"), partial(bench.show_tab, tab)
        for path in bench.session.hook_paths:
            yield styled("Open ", (one_line(path.name), "accent")), partial(documents.open_hook, path)

    @action("help", "Help", "f1", footer="Help")
    async def help(self) -> None:
        lines = [styled(("Verdicts", "bold"))]
        for verdict, meaning in _VERDICTS.items():
            lines.append(Content.assemble("  ", badge(verdict), " " * (15 - len(verdict)), meaning))
        signs = "  ✓ all holds   ▲ warnings   ✗ errors or failures   · not run   ● unsaved"
        lines += [Content(), styled(("Hooks", "bold")), styled(signs)]
        for title, commands in groupby(self.bench.commands.values(), lambda command: command.feature.title):
            lines += [Content(), styled((title, "bold")), *map(self._help_line, commands)]
            if title == "Editing":
                lines += [styled((f"  {key:<17}", "accent"), what) for key, what in _EDITOR_KEYS.items()]
        lines += [
            Content(),
            styled((f'To change a key, put name = "key" under [keys] in {config_path()}', "dim")),
        ]
        await self.bench.ask(Help(Content("\n").join(lines)))

    @staticmethod
    def _help_line(command: Command) -> Content:
        key = (f"  {command.key_label:<17}", "accent") if command.keys else (f"  {'palette':<17}", "dim")
        return styled(key, command.action.title, (f"  {command.action.id}", "dim"))

    @action("toggle-theme", "Switch between light and dark")
    def toggle_theme(self) -> None:
        app = self.bench.app
        app.theme = LIGHT.name if app.current_theme.dark else DARK.name

    @action("choose-theme", "Choose a theme")
    async def choose_theme(self) -> None:
        app = self.bench.app
        names = sorted(app.available_themes, key=lambda name: (not name.startswith("hookbench"), name))
        app.theme = (
            await self.bench.ask(Pick("Themes", {name: styled(name) for name in names}, app.theme))
            or app.theme
        )


FEATURES = [Discovery]
