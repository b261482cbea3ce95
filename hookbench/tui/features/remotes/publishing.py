"""Publishing the open hook."""

from functools import partial

from hookbench.tui.dialogs.questions import Choice
from hookbench.tui.feature import Feature, action, has_working_copy
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.remotes.browsing import Browsing
from hookbench.tui.features.saving import Saving
from hookbench.workspace.hook import Hook


class Publishing(Feature):
    title = "Remotes"

    @action("publish", "Publish this hook", "f9", footer="Publish", when=has_working_copy)
    async def publish(self) -> None:
        from hookbench.authoring.remotes.wording import is_held_back, result_of
        from hookbench.tui.features.remotes.publish_dialog import PublishDialog

        bench, browsing, hook = self.bench, self.bench.feature(Browsing), self.bench.session.hook
        assert hook
        if not await self._is_saved(hook) or not (link := await browsing.link_for(hook, "Publish to")):
            return
        if not (answer := await bench.ask(PublishDialog(bench, link, hook, browsing.approve))):
            return
        plan, done = answer
        then = f" {bench.key_for('show-published')} shows it, to promote it." if is_held_back(plan) else ""
        bench.say(result_of(plan, done) + then)
        browsing.reveal(link, done.hook.name)
        still_open = bench.session.saved_hook and bench.session.saved_hook.path == hook.path
        if still_open and plan.version != hook.manifest.version:
            await bench.feature(Documents).edit_manifest({("version",): plan.version})

    async def _is_saved(self, hook: Hook) -> bool:
        """What is published is what is on disk, and so what can be committed."""
        unsaved = partial(self.bench.session.unsaved, hook.path)
        if not unsaved():
            return True
        buttons = {"save": "Save and go on", "cancel": "Cancel"}
        answer = await self.bench.ask(Choice("Unsaved edits", "Only what is saved is published.", buttons))
        return answer == "save" and await self.bench.feature(Saving).save(unsaved())
