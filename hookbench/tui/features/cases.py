"""Switching, adding, copying, renaming, deleting and importing cases."""

from functools import partial
from pathlib import PurePosixPath
from typing import Any

from hookbench.limits import INPUT_BYTES
from hookbench.platforms import platform_for
from hookbench.text import one_line
from hookbench.tui.dialogs.paths import path_prompt, typed_path
from hookbench.tui.dialogs.questions import Choice, Pick, Prompt
from hookbench.tui.feature import Feature, action, has_hook
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.saving import Saving
from hookbench.tui.styled import styled
from hookbench.workspace import cases
from hookbench.workspace.hook import Hook, case_file
from hookbench.workspace.inputs import Input
from hookbench.workspace.reading import read_text

_MENU = ("add-case", "duplicate-case", "rename-case", "delete-case", "import-case")


class Cases(Feature):
    title = "Cases"

    @property
    def _hook(self) -> Hook:
        """With the manifest's unsaved edits."""
        session = self.bench.session
        hook = session.saved_hook if session.version else session.hook
        assert hook
        return hook

    @action(
        "choose-case", "Switch case, or add, rename or import one", "ctrl+t", footer="Case", when=has_hook
    )
    async def choose(self) -> None:
        session, commands = self.bench.session, self.bench.commands
        labels = {}
        for case in session.cases:
            expect = self._hook.expectation(case).expect
            labels[case_file(case)] = styled(one_line(case), (f"  expects {expect}" if expect else "", "dim"))
        labels |= {id: styled((commands[id].action.title, "accent")) for id in _MENU}
        chosen = await self.bench.ask(Pick("Cases", labels, case_file(session.case)))
        if chosen in _MENU:
            self.bench.run(chosen)
        elif chosen:
            self.bench.feature(Documents).open_case(PurePosixPath(chosen).stem)

    @action("next-case", "Next case", "f2", when=has_hook)
    def next_case(self, step: int = 1) -> None:
        if case := self.bench.layout.input.tabs.neighbour(step):
            self.bench.feature(Documents).open_case(case)

    @action("previous-case", "Previous case", "shift+f2", when=has_hook)
    def previous_case(self) -> None:
        self.next_case(-1)

    async def _ask_name(self, title: str, wish: str) -> str | None:
        taken = self.bench.session.cases
        check = partial(cases.check_name, taken=taken)
        return await self.bench.ask(Prompt(title, "Name of the case:", cases.free_name(wish, taken), check))

    async def create(self, wish: str, text: str, settings: dict[str, Any], title: str = "New case") -> None:
        """Ask for a name, then write and open a case. `settings` is its table in the manifest."""
        hook = self._hook
        if name := await self._ask_name(title, wish):
            await self._apply(partial(cases.add_case, hook, name, text, settings), name)

    async def _apply(self, change: "partial[cases.Changes]", then_open: str) -> None:
        documents = self.bench.feature(Documents)
        changes = await self.bench.jobs.result(change, on_disk=True)
        documents.open_case(then_open)
        await documents.edit_manifest(changes)

    def _action_setting(self, given: Input | None = None) -> dict[str, Any]:
        blank = given or self.bench.session.blank
        action = self._hook.expectation(self.bench.session.case).action or (blank.action if blank else None)
        return {"action": action} if action else {}

    @action("add-case", "Add a case", when=has_hook)
    async def add(self) -> None:
        hook = self._hook
        blank = platform_for(hook.kind).blank_case(hook, self._action_setting().get("action"))
        await self.create("new-case", blank.text, self._action_setting(blank))

    @action("duplicate-case", "Duplicate this case", when=has_hook)
    async def duplicate(self) -> None:
        buffer, case = self.bench.layout.input.editor.buffer, self.bench.session.case
        text = buffer.text
        if buffer.locked and buffer.path:
            text = await self.bench.jobs.result(partial(read_text, buffer.path, INPUT_BYTES))
        settings = self._action_setting() | self._hook.manifest.toml.table("cases", case)
        await self.create(f"{case}-copy", text, settings, f"Duplicate {case}")

    @action("rename-case", "Rename this case", when=has_hook)
    async def rename(self) -> None:
        hook, old, buffer = self._hook, self.bench.session.case, self.bench.layout.input.editor.buffer
        name = await self._ask_name(f"Rename {old}", old)
        if not name:
            return
        if old not in hook.cases:
            await self._apply(partial(cases.add_case, hook, name, buffer.text, self._action_setting()), name)
        elif await self.bench.feature(Saving).save([buffer] if buffer.unsaved else []):
            await self._apply(partial(cases.rename_case, hook, old, name), name)
        else:
            return
        self._forget(hook, old)

    @action("delete-case", "Delete this case", when=has_hook)
    async def delete(self) -> None:
        hook, case = self._hook, self.bench.session.case
        question = f"Delete {case_file(case)} and its expectation? This cannot be undone."
        if (
            await self.bench.ask(Choice("Delete case", question, {"keep": "Keep it", "delete": "Delete"}))
            == "delete"
        ):
            await self._apply(partial(cases.delete_case, hook, case), "")
            self._forget(hook, case)

    def _forget(self, hook: Hook, case: str) -> None:
        self.bench.session.buffers.pop(hook.folder / case_file(case), None)
        self.bench.feature(Documents).reload()

    @action("import-case", "Import a file as a case", when=has_hook)
    async def import_file(self) -> None:
        typed = await self.bench.ask(
            path_prompt("Import a case", "A JSON file, such as `terraform show -json` writes:")
        )
        if not typed:
            return
        from hookbench.authoring.case_import import prepare_case

        path = typed_path(typed)
        text, note = await self.bench.jobs.result(lambda: prepare_case(Input.read(path)))
        if note:
            self.bench.say(note)
        await self.create(path.stem, text, self._action_setting(), f"Import {path.name}")


FEATURES = [Cases]
