"""Sends the previewed webhook, and follows its task."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from hookbench.text import one_line
from hookbench.tui.feature import Feature, Tab, action
from hookbench.tui.features.webhook.previewing import has_webhook, latest_evaluation
from hookbench.tui.features.webhook.task_view import TONES, TaskView
from hookbench.tui.session import Evaluation
from hookbench.tui.styled import SIGNS

if TYPE_CHECKING:
    from hookbench.platforms.vcd.exchange.task import Task
    from hookbench.tui.bench import Bench
    from hookbench.tui.features.webhook.send_dialog import Order

_REDRAW_SECONDS = 0.05


class Sending(Feature):
    title = "Webhook"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._view = TaskView()
        self._hook: Path | None = None
        self._orders: dict[tuple[Path, str], Order] = {}
        """The last for each hook and href. Typed secrets stay here, so nothing can publish them."""
        self._running = False

    def tabs(self) -> Iterable[Tab]:
        yield Tab("task", "Task", self._view)

    def opened(self) -> None:
        hook = self.bench.session.saved_hook
        self.bench.layout.details.offer("task", has_webhook(self))
        if (hook and hook.path) != self._hook:
            self._hook = hook.path if hook else None
            if self._running:
                self.bench.say("Stopped waiting for the webhook's reply.", "warning")
            self._end(f"{self.bench.key_for('send')} sends the request, and shows how VCD's task would end.")

    @action("send", "Send the webhook", "f10", footer="Send", when=has_webhook)
    async def send(self) -> None:
        from hookbench.authoring.webhooks.previewing import required_preview
        from hookbench.tui.features.webhook.send_dialog import Order, SendDialog

        evaluation = latest_evaluation(self.bench)
        preview = required_preview(evaluation.outcome)
        subject = evaluation.hook.path, preview.settings.href
        last = self._orders.get(subject, Order(preview.settings.href))
        if order := await self.bench.ask(SendDialog(preview, last)):
            self._orders[subject] = order
            self._start(evaluation, order)

    @action("stop-sending", "Stop waiting for the webhook's reply", when=lambda self: self._running)
    def stop(self) -> None:
        self._end("Stopped waiting. The server may have got the request.")

    def _start(self, evaluation: Evaluation, order: "Order") -> None:
        from hookbench.platforms.vcd.exchange.task import Task

        where = f"{evaluation.case} → {'the built-in receiver' if order.rehearsal else order.url}"
        tasks, jobs = [Task()], self.bench.jobs

        def work(cancel: Event) -> None:
            for task in self._exchange(evaluation, order, cancel):
                tasks.append(task)

        # On a timer, since a server may send updates faster than a screen can show them.
        def follow() -> None:
            self._view.show(where, tasks)
            jobs.after("send-progress", _REDRAW_SECONDS, follow)

        def done(_: None) -> None:
            self._end("")
            self._view.show(where, tasks)
            tone = TONES.get(tasks[-1].status, "fail")
            self.bench.layout.details.badge("task", (SIGNS[tone], tone))

        def failed(error: Exception) -> None:
            self._end(f"Nothing was sent: {one_line(str(error), 1000)}")
            self.bench.complain(error)

        self._running = True
        self.bench.layout.details.badge("task", ("…", "info"))
        self.bench.show_tab("task", focus=self.bench.layout.folded)
        follow()
        jobs.latest("send", work, done, failed)

    def _exchange(self, evaluation: Evaluation, order: "Order", cancel: Event) -> "Iterator[Task]":
        from hookbench.authoring.webhooks.previewing import render
        from hookbench.authoring.webhooks.rehearsing import rehearse
        from hookbench.authoring.webhooks.sending import send, sendable
        from hookbench.platforms.vcd.preview import Overrides

        assert evaluation.given
        # A reply stays on screen after secrets are masked again, so it is always masked.
        context = self.bench.context(cancel)._replace(reveal_secrets=False)
        environ = {**os.environ, **order.typed}
        if order.rehearsal:
            return rehearse(evaluation.hook, evaluation.given, context, environ)
        outcome = render(evaluation.hook, evaluation.given, context, Overrides(order.url, environ=environ))
        return send(sendable(outcome), context, order.ca_path)

    def _end(self, words: str) -> None:
        self._running = False
        for group in ("send", "send-progress"):
            self.bench.jobs.cancel(group)
        self._view.say(words)
        self.bench.layout.details.badge("task")
