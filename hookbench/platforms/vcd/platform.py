"""Webhook behaviors behind the interface that every platform shares."""

from collections.abc import Iterator, Mapping

from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError
from hookbench.platforms.base import Context, Outcome, Platform
from hookbench.platforms.vcd.checks.manifest import malformed_settings
from hookbench.platforms.vcd.preview import Overrides, preview, static_checks
from hookbench.platforms.vcd.settings import read_settings
from hookbench.platforms.vcd.starter import BLANK_CASE, starter_files
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input


class Vcd(Platform):
    title = "VMware Cloud Director"

    def check(self, hook: Hook, context: Context) -> list[Diagnostic]:
        """Some faults show only in a rendered request, so the cases are rendered too."""
        if malformed := malformed_settings(hook):
            return malformed
        _, problems = static_checks(hook, read_settings(hook), context)
        return [*problems, *self._request_problems(hook, context)]

    def _request_problems(self, hook: Hook, context: Context) -> Iterator[Diagnostic]:
        """A case that does not render, or is meant not to, is for `test` to judge."""
        cases = [case for case in hook.cases if hook.expectation(case).expect != "error"]
        for case in cases or [""]:
            try:
                given = hook.read_case(case) if case else self.blank_case(hook)
                # With no secrets, so that the findings do not depend on who runs the check.
                outcome = preview(hook, given, context, Overrides(environ={}))
            except FileError as error:
                yield error.diagnostic
            else:
                yield from outcome.diagnostics if outcome.detail else ()

    def evaluate(self, hook: Hook, given: Input, context: Context) -> Outcome:
        return preview(hook, given, context)

    def starter(self, name: str) -> Mapping[str, str]:
        return starter_files(name)

    def blank_case(self, hook: Hook, action: str | None = None) -> Input:
        return Input.from_text("an example input", BLANK_CASE)


PLATFORM = Vcd()
