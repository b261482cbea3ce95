import time
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

import click

from hookbench.cli import options, output
from hookbench.engines import Engines
from hookbench.text import count, one_line

if TYPE_CHECKING:
    from hookbench.authoring.watch import Round


@click.command("watch")
@click.argument("path", type=options.PATH, default=".")
@options.deadline_option
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each round.")
def command(path: Path, deadline: float, as_json: bool) -> None:
    """Check and test now, and after each save whatever it affects."""
    from hookbench.authoring.watch import Watcher

    options.hooks_under((path,))
    with Engines(deadline) as engines:
        watcher = Watcher(path, lambda hook: options.context_for(hook, [path], engines))
        for latest in watcher.rounds(Event()):
            (_say_json if as_json else _say)(latest)


def _say(latest: "Round") -> None:
    from hookbench.authoring.batch import first_few
    from hookbench.cli.reports import say_report

    if names := [output.short_path(path) for path in (*latest.changed, *latest.removed)]:
        output.say((f"\n{time.strftime('%H:%M:%S')}  {first_few(names)}", "info"))
    for rerun in latest.reruns:
        say_report(rerun.report, rerun.affected)
    for path in latest.removed:
        output.say((one_line(path.name), "bold"), " is gone")
    state = (f"failing: {first_few(latest.failing)}", "fail") if latest.failing else ("none failing", "pass")
    output.say(f"{count(latest.hooks, 'hook')}, ", state, (". Watching; Ctrl-C stops.", "dim"))


def _say_json(latest: "Round") -> None:
    from hookbench.cli.reports import report_json

    document = {
        "changed": [output.short_path(path) for path in latest.changed],
        "removed": [output.short_path(path) for path in latest.removed],
        "hooks": [report_json(rerun.report) | {"rerun": sorted(rerun.affected)} for rerun in latest.reruns],
        "failing": latest.failing,
    }
    output.say_json(document, compact=True)
