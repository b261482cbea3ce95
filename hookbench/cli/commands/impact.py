import os
import sys
from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.cli.remote_options import Where, where_options
from hookbench.engines import Engines
from hookbench.errors import HookbenchError
from hookbench.text import one_line
from hookbench.workspace.hook import Hook, load_hook


@click.command("impact")
@options.hook_argument
@click.option(
    "--against",
    required=True,
    metavar="VERSION_OR_PATH",
    help="The old version: a published one, `default` for the one in use, or a folder or file.",
)
@click.option("--inputs", type=options.PATH, metavar="DIR", help="Use these *.json files, not the cases.")
@click.option("--action", metavar="ACTION", help="For an iplm hook, the action that the --inputs belong to.")
@where_options
@options.deadline_option
@options.json_option
def command(
    hook_path: Path,
    against: str,
    inputs: Path | None,
    action: str | None,
    where: Where,
    deadline: float,
    as_json: bool,
) -> int:
    """List the verdicts and messages that differ from an older version's."""
    from hookbench.authoring.batch import case_samples, read_folder
    from hookbench.authoring.impact import describe, measure_impact
    from hookbench.cli.eval_inputs import listed
    from hookbench.cli.reports import say_diff

    if action and not inputs:
        raise click.UsageError("--action is for --inputs; a case names its own")
    hook = load_hook(hook_path)
    options.check_action(hook, action)
    samples = listed(read_folder(hook, inputs, action)) if inputs else case_samples(hook)
    if not samples:
        raise HookbenchError(f"{hook.name} has no cases to compare on", "Add one, or give --inputs DIR.")
    with Engines(deadline) as engines:
        title, version, old = _old_version(hook, against, where, engines)
        context = options.context_for(hook, [hook_path], engines)
        with click.progressbar(
            length=len(samples),
            label="Comparing",
            show_pos=True,
            file=sys.stderr,
            hidden=not sys.stderr.isatty(),
        ) as bar:
            impact = measure_impact(old, hook, context, samples, lambda *_: bar.update(1))
    following = impact.next_version(version) if impact.compared else None
    if as_json:
        output.say_json({"against": title, **impact.to_json(), "version": following})
    else:
        output.say((one_line(hook.name), "bold"), f" against {one_line(title, 1000)}")
        for change in impact.changes:
            output.say(*describe(change))
            if change.diff:
                say_diff(change.diff)
        for error in impact.errors:
            output.say(*describe(error))
        output.say(f"\n{impact.summary}")
        if impact.warning:
            output.say((f"warning: {one_line(impact.warning, 1000)}", "warning"))
        if impact.compared:
            output.say(*impact.suggestion(version))
    return 2 if impact.errors else 1 if impact.changes else 0


def _old_version(hook: Hook, against: str, where: Where, engines: Engines) -> tuple[str, str, Hook]:
    """What to call it, its version number, and the hook."""
    from hookbench.authoring.impact import version_at
    from hookbench.authoring.remotes.versions import DEFAULT, is_version, published_hook

    is_published = against == DEFAULT or is_version(against)
    if os.path.exists(against) and not (is_published and (where.remote or where.endpoint)):
        return against, *version_at(Path(against))
    if not is_published:
        hint = "Give a version such as 1.2.0, `default`, or a path."
        raise HookbenchError(f"{against}: neither a version nor a hook folder or file", hint)
    with where.link(hook, engines) as link:
        version, old = published_hook(link, hook, against)
        return f"{version} on {link.title}", version, old
