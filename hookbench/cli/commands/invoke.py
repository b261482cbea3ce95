from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.cli import remote_options as remote


@click.command("invoke")
@options.hook_argument
@click.option("--entity", metavar="ID", help="The entity's URN (default: the sandbox's demo, or the case's).")
@options.input_option
@options.case_option
@remote.where_options
@remote.yes_option
@remote.dry_run_option
@options.json_option
def command(
    hook_path: Path,
    entity: str | None,
    input_file: str | None,
    case: str | None,
    where: remote.Where,
    yes: bool,
    dry_run: bool,
    as_json: bool,
) -> int:
    """Have VCD invoke a published behavior, and follow its task.

    The arguments come from --case or --input. Exits 1 unless the task succeeds.
    """
    from hookbench.authoring.remotes.behaviors import describe_task, plan_invocation, usual_entity
    from hookbench.engines import Engines
    from hookbench.workspace.hook import load_hook

    hook = load_hook(hook_path)
    given = options.chosen_input(hook, input_file, case) if input_file or case else None
    with Engines() as engines, where.link(hook, engines) as link:
        invocation = plan_invocation(link, hook, entity or usual_entity(link, given), given)
        output.note((invocation.summary, "bold"), "\n".join(["", f"In {link.title}.", *invocation.notes]))
        task = None
        if not dry_run:
            remote.confirm("Invoke it?", yes or link.is_sandbox)
            task = invocation.run(
                lambda now: None if now.has_ended else output.note((describe_task(now), "dim"))
            )
    if as_json:
        output.say_json({"remote": link.to_json(), "task": task._asdict() if task else None})
    elif task:
        output.say(("Task ", "pass" if task.status == "success" else "fail"), describe_task(task))
    else:
        output.say("Dry run: nothing was sent.")
    return 1 if task and task.status != "success" else 0
