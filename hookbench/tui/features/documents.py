"""Opening hooks, files and cases, and keeping their buffers true to the disk."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textual.content import Content

from hookbench.errors import HookbenchError
from hookbench.text import one_line
from hookbench.tui.editor.buffer import Buffer
from hookbench.tui.feature import Feature
from hookbench.tui.session import Opened, file_names, read_buffer, read_hook
from hookbench.tui.styled import styled
from hookbench.workspace.hook import CASES, Hook, case_file
from hookbench.workspace.manifest import MANIFEST
from hookbench.workspace.saving import save_text
from hookbench.workspace.toml_file import Keys, edit_toml
from hookbench.workspace.watching import Fingerprint

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

Then = Callable[[], object] | None


class Documents(Feature):
    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self.fingerprint: Fingerprint = frozenset()
        self._version_buffers: dict[str, Buffer] = {}
        self._last_cases: dict[Path, str] = {}
        # What was last asked for, which may not be on screen yet.
        self._wanted: Path | None = None

    def open_hook(self, path: Path, case: str | None = None, then: Then = None) -> None:
        """Show a hook's working copy. `then` is called once it is on screen."""
        if self.bench.session.version:
            self.show_version(None)
        self._wanted = path
        if case:
            self._last_cases[path] = case
        self.reload(then)

    def open_case(self, case: str, then: Then = None) -> None:
        if self._wanted:
            self._last_cases[self._wanted] = case
            self.reload(then)

    def reload(self, then: Then = None) -> None:
        """Read the open hook, and every file with unsaved edits, from the disk again."""
        path = self._wanted
        case = self._last_cases.get(path) if path else None
        others = [(buffer.path, buffer.name) for buffer in self.bench.session.unsaved() if buffer.path]

        def read() -> tuple[Opened | None, dict[Path, Buffer | None]]:
            unsaved = {file: read_buffer(file, name) if file.exists() else None for file, name in others}
            try:
                return read_hook(path, case) if path else None, unsaved
            except HookbenchError:
                return None, unsaved

        def arrived(result: tuple[Opened | None, dict[Path, Buffer | None]]) -> None:
            for file, fresh in result[1].items():
                self._take_in(file, fresh)
            if path == self._wanted and (not path or case == self._last_cases.get(path)):
                self.show(result[0])
            if then:
                then()

        self.bench.jobs.on_disk(read, arrived)

    def show(self, opened: Opened | None) -> None:
        session = self.bench.session
        if opened is None:
            self._show_nothing()
            return
        hook = opened.hook
        before = (session.saved_hook and session.saved_hook.path, session.case, self.fingerprint)
        changed = [self._take_in(buffer.path, buffer) for buffer in opened.buffers if buffer.path]
        session.saved_hook, session.blank, self.fingerprint = hook, opened.blank, opened.fingerprint
        wish = self._last_cases.get(hook.path, "")
        session.case = wish if wish in session.unsaved_cases() else opened.case
        orphans = (b.name for b in session.unsaved(hook.path) if not b.name.startswith(f"{CASES}/"))
        session.files = list(dict.fromkeys([*file_names(hook), *orphans]))
        for name in (*session.files, case_file(session.case)):
            session.buffers[hook.folder / name].hook = hook.path
        self._wanted, self._last_cases[hook.path] = hook.path, session.case
        if before[0] != hook.path:
            self._drop_untouched_buffers()
            self.bench.forget_results()
        self.show_file(self.bench.layout.source.editor.buffer.name if before[0] == hook.path else "")
        if any(changed) or before != (hook.path, session.case, self.fingerprint):
            self.bench.tell("opened")

    def _show_nothing(self) -> None:
        """The hook is gone from the disk. If it has unsaved edits it stays, so that saving brings it back."""
        session = self.bench.session
        self.fingerprint = frozenset()
        if session.saved_hook and session.unsaved(session.saved_hook.path):
            self._wanted = session.saved_hook.path
            for buffer in session.buffers.values():
                if buffer.hook == self._wanted and buffer.path and not buffer.path.exists():
                    buffer.saved = buffer.on_disk = None
            self._draw()
            return
        if session.saved_hook:
            self.bench.say(f"{session.saved_hook.name} is no longer on disk.", "warning")
        session.saved_hook, session.files, session.case, self._wanted = None, [], "", None
        self.bench.forget_results()
        self.show_file("")
        self.bench.tell("opened")

    def _take_in(self, path: Path, fresh: Buffer | None) -> bool:
        """Bring the disk's text into the file's buffer, sparing unsaved edits. Returns whether it is news."""
        buffers = self.bench.session.buffers
        held = buffers.get(path)
        if fresh is None:
            if held and held.unsaved:
                held.saved = held.on_disk = None
            return False
        if held is None or (not held.unsaved and (held.locked or fresh.locked)):
            news = held is None or (held.text, held.locked) != (fresh.text, fresh.locked)
            buffers[path] = fresh if news or not held else held
            return news
        if fresh.locked or (fresh.text == held.on_disk and (held.unsaved or fresh.text == held.text)):
            return False
        held.on_disk = fresh.text
        if not held.unsaved or held.text == fresh.text:
            held.saved = fresh.text
            next((e for e in self.bench.editors if e.buffer is held), self.bench.editor).set_text(
                held, fresh.text
            )
        return True

    def _drop_untouched_buffers(self) -> None:
        buffers = self.bench.session.buffers
        for path, buffer in list(buffers.items()):
            if buffer.hook != self._wanted and not buffer.unsaved and not buffer.history.undo_stack:
                del buffers[path]

    def show_version(self, version: tuple[str, Hook] | None) -> None:
        """Show a titled version read-only, run on the current input; None goes back to the working copy."""
        self.bench.session.version = version
        title, hook = version or ("", None)
        sources = hook.sources if hook else {}
        self._version_buffers = {
            name: Buffer(name, text, locked="read-only") for name, text in sources.items()
        }
        self.bench.layout.source.set_class(bool(title), "-version")
        self.bench.forget_results()
        self.show_file("")
        self.bench.tell("opened")

    def show_file(self, name: str) -> None:
        """One of the source pane's files; its first, if there is none of that name."""
        session, layout = self.bench.session, self.bench.layout
        sources = self._sources()
        nothing = Buffer("", "", locked="nothing is open")
        layout.source.editor.show(sources.get(name) or next(iter(sources.values()), nothing))
        layout.input.editor.show(session.buffer(case_file(session.case)) or nothing)
        self._draw()
        self.bench.tell("file_shown")

    def jump(self, file: str, line: int, column: int = 1, focus: bool = True) -> None:
        """Put the cursor at a place in a source or a case."""
        layout = self.bench.layout
        case = file.removeprefix(f"{CASES}/").removesuffix(".json")
        pane = layout.source if file in self._sources() else layout.input

        def arrive() -> None:
            pane.editor.go_to(line, column)
            if focus:
                layout.focus_pane(str(pane.id))

        if pane is layout.source:
            self.show_file(file)
            arrive()
        elif case == self.bench.session.case:
            arrive()
        elif case in self.bench.session.cases:
            self.open_case(case, arrive)

    async def edit_manifest(self, changes: Mapping[Keys, Any]) -> None:
        """Apply `edit_toml` changes. They are saved, unless the manifest has unsaved edits to join."""
        buffer = self.bench.session.buffer(MANIFEST)
        if not buffer or not buffer.path or buffer.locked or not changes:
            return
        if buffer.unsaved:
            self.bench.set_text(buffer, edit_toml(MANIFEST, buffer.text, changes))
            return
        path = buffer.path

        def edit() -> None:
            fresh = read_buffer(path, MANIFEST)
            if fresh.locked:
                raise HookbenchError(fresh.text)
            save_text(path, edit_toml(MANIFEST, fresh.text, changes))

        await self.bench.jobs.result(edit, on_disk=True)
        self.reload()

    def edited(self) -> None:
        self._draw()

    def saved(self) -> None:
        self._draw()

    def _sources(self) -> dict[str, Buffer]:
        session = self.bench.session
        if session.version:
            return self._version_buffers
        return {name: buffer for name in session.files if (buffer := session.buffer(name))}

    def _draw(self) -> None:
        session, layout = self.bench.session, self.bench.layout
        hook = session.saved_hook
        title = (
            f"{hook.name} · {hook.kind}" + ("" if hook.is_bare else f" · {hook.manifest.version}")
            if hook
            else ""
        )
        layout.source.retitle(one_line(session.version[0] if session.version else title or "No hook is open"))
        layout.input.retitle("Input")
        files = {name: _tab(name, buffer.unsaved) for name, buffer in self._sources().items()}
        unsaved = session.unsaved_cases()
        layout.source.tabs.show(files, layout.source.editor.buffer.name)
        layout.input.tabs.show({case: _tab(case, case in unsaved) for case in session.cases}, session.case)


def _tab(name: str, unsaved: bool) -> Content:
    return styled(one_line(name, 40), (" ●" if unsaved else "", "warning"))
