"""A case's action, and starter cases for each operation."""

from hookbench.platforms.iplm.settings import ACTIONS, ALIAS, COPY, CREATE, EDIT
from hookbench.tui.dialogs.questions import Pick
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.cases import Cases
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.scripts.when import is_iplm
from hookbench.tui.styled import styled

_COMMANDS = {
    CREATE: "pi ip add",
    EDIT: "pi ip edit, pi ip properties",
    COPY: "pi ip copy",
    ALIAS: "pi alias lock, pi alias unlock",
}


class Payloads(Feature):
    title = "IPLM cases"

    @action("add-iplm-case", "Add a starter case for an IPLM operation", when=is_iplm)
    async def add(self) -> None:
        from hookbench.platforms.iplm.payloads import STARTERS, starter_input

        labels = {name: styled(name.ljust(8), (its, "dim")) for name, (its, _) in STARTERS.items()}
        if operation := await self.bench.ask(Pick("Starter case", labels)):
            given = starter_input(operation)
            await self.bench.feature(Cases).create(operation, given.text, {"action": given.action})

    def _has_saved_case(self) -> bool:
        session = self.bench.session
        hook = session.saved_hook
        return hook is not None and is_iplm(self) and not hook.is_bare and session.case in hook.cases

    @action("set-case-action", "Set this case's IPLM action", when=_has_saved_case)
    async def set_action(self) -> None:
        session = self.bench.session
        assert session.hook
        case = session.case
        labels = {name: styled(name.ljust(13), (_COMMANDS[name], "dim")) for name in ACTIONS}
        if chosen := await self.bench.ask(
            Pick(f"Action of {case}", labels, session.hook.expectation(case).action)
        ):
            await self.bench.feature(Documents).edit_manifest({("cases", case, "action"): chosen})
