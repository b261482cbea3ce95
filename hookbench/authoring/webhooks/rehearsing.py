"""The whole loop with nothing set up: a send to a receiver that lives only for that one request."""

import os
from collections.abc import Iterator, Mapping

from hookbench.authoring.webhooks.previewing import render
from hookbench.authoring.webhooks.sending import send, sendable
from hookbench.platforms.base import Context
from hookbench.platforms.vcd.exchange.task import Task
from hookbench.platforms.vcd.href import PLACEHOLDER, parse_href
from hookbench.platforms.vcd.preview import Overrides
from hookbench.platforms.vcd.receiving.answers import answer_in
from hookbench.platforms.vcd.receiving.receiver import Receiver
from hookbench.platforms.vcd.settings import read_settings
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input


def rehearse(hook: Hook, given: Input, context: Context, environ: Mapping[str, str]) -> Iterator[Task]:
    """A secret that is not set gets a random value, which only this process ever sees."""
    settings = read_settings(hook)
    secrets = {s.variable: environ.get(s.variable) or os.urandom(16).hex() for s in settings.secrets}
    target = parse_href(settings.href or PLACEHOLDER).target
    answer = answer_in("continuous", fail=False)
    with Receiver(secrets[settings.key.variable], answer, lambda arrival: None) as receiver:
        outcome = render(hook, given, context, Overrides(receiver.url + target, environ=secrets))
        yield from send(sendable(outcome), context)
