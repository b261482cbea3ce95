"""Clearing what keeps a script from starting: the user's trust, and the form of its file."""

from functools import partial

from hookbench.platforms.iplm.script_checks import REPAIRABLE, repair
from hookbench.platforms.iplm.trust import is_script, set_trust
from hookbench.tui.dialogs.questions import Choice
from hookbench.tui.feature import Feature, action, has_working_copy
from hookbench.tui.features.scripts.when import can_run, latest_problems, needs_trust
from hookbench.tui.session import Evaluation
from hookbench.workspace.discovery import workspace_root


class Starting(Feature):
    title = "IPLM scripts"
    _told = ""

    def evaluated(self, evaluation: Evaluation) -> None:
        bench, told, way_out = self.bench, self._told, ""
        if needs_trust(self):
            way_out = f"Read the script, then trust the workspace: {bench.key_for('trust')}."
        elif self._is_repairable():
            way_out = f"To fix the file: {bench.key_for('repair-script')}."
        self._told = way_out
        if way_out:
            bench.layout.verdict.explain((way_out, "accent"))
        # A folded verdict has no room for that line.
        if way_out and way_out != told and bench.layout.folded:
            bench.say(way_out)

    @action("trust", "Trust this workspace to run scripts", "f10", footer="Trust", when=needs_trust)
    async def trust(self) -> None:
        hook = self.bench.session.saved_hook
        assert hook
        question = (
            f"Let every script in {workspace_root(hook.folder)} run?\n\n"
            "A script can do all that you can, and so can one that is added later. "
            "It runs when you open or save its hook. The answer is kept outside the workspace."
        )
        buttons = {"no": "Not now", "trust": "Trust and run"}
        if await self.bench.ask(Choice("Trust this workspace", question, buttons)) == "trust":
            await self._set_trust(True)

    def _runs_script(self) -> bool:
        hook = self.bench.session.saved_hook
        return hook is not None and can_run(self) and is_script(hook)

    @action("distrust", "Stop trusting this workspace to run scripts", when=_runs_script)
    async def distrust(self) -> None:
        await self._set_trust(False)

    async def _set_trust(self, trusted: bool) -> None:
        hook = self.bench.session.saved_hook
        assert hook
        await self.bench.jobs.result(partial(set_trust, hook.path, trusted), on_disk=True)
        self._run_again()

    def _is_repairable(self) -> bool:
        return has_working_copy(self) and bool(latest_problems(self, *REPAIRABLE))

    @action("repair-script", "Repair the script: run bit, LF, UTF-8", when=_is_repairable)
    async def repair(self) -> None:
        hook = self.bench.session.saved_hook
        assert hook
        for name in {problem.file for problem in latest_problems(self, *REPAIRABLE)}:
            await self.bench.jobs.result(partial(repair, hook.folder / name, name), on_disk=True)
        self._run_again()

    def _run_again(self) -> None:
        """No text has changed, so nothing else would."""
        self.bench.tell("disk_changed", set(self.bench.session.hook_paths))
        self.bench.tell("opened")
