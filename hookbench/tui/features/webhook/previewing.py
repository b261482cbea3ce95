"""Keeps the signed request in view for a vcd hook, with its secrets masked until they are asked for."""

from typing import TYPE_CHECKING

from hookbench.errors import HookbenchError
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.evaluation import Evaluator
from hookbench.tui.session import Evaluation

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench
    from hookbench.tui.features.webhook.request_view import RequestView


def has_webhook(feature: Feature) -> bool:
    hook = feature.bench.session.saved_hook
    return hook is not None and hook.kind == "vcd"


def latest_evaluation(bench: "Bench") -> Evaluation:
    if bench.evaluation is None:
        raise HookbenchError("the request is not rendered yet", "Try again in a moment.")
    return bench.evaluation


class Previewing(Feature):
    title = "Webhook"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self.view: RequestView | None = None
        self._hook: object = None
        self._subject: object = None

    def opened(self) -> None:
        session, verdict = self.bench.session, self.bench.layout.verdict
        hook = session.saved_hook and session.saved_hook.path
        if hook != self._hook:
            self._hook = hook
            self._mask()
        if not has_webhook(self):
            if self.view and self.view.display:
                verdict.show_view(None)
            return
        if self.view is None:
            from hookbench.tui.features.webhook.request_view import RequestView

            self.view = RequestView()
        # A stale request stands in only for the hook, version and case that it was for.
        if (subject := (hook, session.case, session.version and session.version[0])) != self._subject:
            self._subject = subject
            self.view.clear()
        verdict.show_view(self.view)

    def evaluated(self, evaluation: Evaluation) -> None:
        if self.view and has_webhook(self):
            self.view.show(evaluation, self.bench.reveal_secrets)

    @action("webhook-view", "Show the next view of the request", "alt+v", footer="View", when=has_webhook)
    def next_view(self) -> None:
        if self.view:
            self.view.choose(self.view.tabs.neighbour(1))
            if self.bench.layout.folded:
                self.bench.layout.focus_pane("verdict")

    @action("reveal-secrets", "Reveal or mask secrets", "alt+r", when=has_webhook)
    def toggle_secrets(self) -> None:
        if self.bench.reveal_secrets:
            self._mask()
        else:
            self.bench.reveal_secrets = True
            self.bench.feature(Evaluator).evaluate()

    def _mask(self) -> None:
        if self.bench.reveal_secrets and self.view:
            self.bench.reveal_secrets = False
            self.view.clear()
            self.bench.forget_results()
            self.bench.feature(Evaluator).evaluate()

    @action("copy-curl", "Copy the request as a curl command", "alt+c", when=has_webhook)
    async def copy_curl(self) -> None:
        outcome = latest_evaluation(self.bench).outcome

        def command() -> str:
            from hookbench.authoring.webhooks.views import view_of

            return view_of(outcome, "curl")

        self.bench.app.copy_to_clipboard(await self.bench.jobs.result(command))
        secrets = (
            "It holds any secrets."
            if self.bench.reveal_secrets
            else "It reads any secrets from their variables."
        )
        self.bench.say(f"Copied the curl command. {secrets}")
