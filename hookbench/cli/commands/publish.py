from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hookbench.cli import options, output
from hookbench.cli import remote_options as remote
from hookbench.cli.remote_steps import Manner, manner_options, show_section
from hookbench.errors import HookbenchError, Refusal

if TYPE_CHECKING:
    from hookbench.authoring.remotes.publishing import Plan, Published
    from hookbench.authoring.remotes.review import Review


@click.command("publish")
@options.hook_argument
@click.option("--version", metavar="VERSION", help="Publish as this, not as the version in hook.toml.")
@click.option(
    "--bump",
    type=click.Choice(["patch", "minor", "major", "auto"]),
    help="Publish as the next version; auto lets the impact choose.",
)
@click.option("--promote", is_flag=True, help="Put it into effect, with the configuration in hook.toml.")
@click.option(
    "--replace", is_flag=True, help="vcd: overwrite the behavior in this version, secrets included."
)
@click.option("--policy-uri", metavar="URL", help="rfs: the policy is at this OBS address already.")
@click.option(
    "--inputs", type=options.PATH, metavar="DIR", help="Measure the impact on these, not the cases."
)
@remote.where_options
@manner_options
def command(
    hook_path: Path,
    version: str | None,
    bump: str | None,
    promote: bool,
    replace: bool,
    policy_uri: str | None,
    inputs: Path | None,
    where: remote.Where,
    manner: Manner,
) -> int:
    """Check a hook, show what will change, publish it and read it back.

    A new version takes effect only with --promote. hook.toml is given the version that was published.
    """
    from hookbench.authoring.batch import read_folder
    from hookbench.authoring.remotes.publishing import VersionTaken, plan_publish
    from hookbench.authoring.remotes.review import review
    from hookbench.engines import Engines
    from hookbench.platforms.base import Context
    from hookbench.workspace.hook import load_hook

    if version and bump:
        raise click.UsageError("Give --version or --bump, not both.")
    hook = load_hook(hook_path)
    samples = read_folder(hook, inputs).samples if inputs else None
    with Engines() as engines, where.link(hook, engines) as link:
        found = review(link, hook, Context(engines, run_scripts=True), samples=samples)
        _show_review(found, manner)
        try:
            plan = plan_publish(found, version or found.bumped(bump), promote, replace, policy_uri or "")
        except VersionTaken as error:
            error.hint += " --bump auto does that" + (
                "; --replace overwrites it." if link.remote.can_replace else "."
            )
            raise
        return _go_ahead(plan, manner, hook_path)


def _show_review(review: "Review", manner: Manner) -> None:
    from hookbench.authoring.remotes import wording
    from hookbench.authoring.remotes.comparing import unknown_part

    manner.show((f"Publish {review.name}", "bold"), f" to {review.link.label}")
    show_section(manner, "Checks and cases", wording.gate_lines(review, manner.overrides))
    if review.base:
        lines = review.diff.removesuffix("\n").split("\n") if review.diff else ["None."]
        lines += filter(None, [unknown_part(review.link)])
        diff = ([output.diff_line(line)] for line in lines)
        show_section(manner, f"Changes since {review.base}", diff)
    show_section(manner, "Impact", wording.impact_lines(review))
    if preview := review.preview:
        show_section(manner, f"The webhook for the case {preview[0]}", [[preview[1].rstrip("\n")]])


def _go_ahead(plan: "Plan", manner: Manner, path: Path) -> int:
    from hookbench.authoring.remotes import wording
    from hookbench.authoring.remotes.obstacles import require_clear

    show_section(manner, "Request", ([(request, "dim")] for request in plan.requests))
    show_section(manner, "What takes effect", ([line] for line in wording.effect_of(plan)))
    manner.show()
    try:
        require_clear(plan.review.obstacles, manner.overrides)
    except Refusal as error:
        output.failure(error, as_json=False)
        if manner.as_json:
            output.say_json({"error": error.message, "hint": error.hint, **_to_json(plan, None, manner)})
        return error.exit_code
    done = None
    if not manner.dry_run:
        plan.require_approval()
        remote.confirm(f"Publish {plan.version}?", manner.yes or not plan.requests)
        done = plan.run(manner.overrides)
        _record_version(plan)
    if manner.as_json:
        output.say_json(_to_json(plan, done, manner))
    elif done:
        output.say(("✓ ", "pass"), wording.result_of(plan, done))
        if wording.is_held_back(plan):
            output.say(("Put it into effect: ", "dim"), _promote_command(path, plan.version))
    else:
        output.say("Dry run: nothing was sent.")
    return 0


def _promote_command(path: Path, version: str) -> str:
    import shlex

    given = click.get_current_context().params
    chosen = [f"--{key.replace('_', '-')}={given[key]}" for key in remote.Where._fields if given[key]]
    return shlex.join(["hookbench", "promote", str(path), version, *chosen])


def _record_version(plan: "Plan") -> None:
    from hookbench.limits import MANIFEST_BYTES
    from hookbench.workspace.manifest import MANIFEST
    from hookbench.workspace.reading import read_text
    from hookbench.workspace.saving import save_text
    from hookbench.workspace.toml_file import edit_toml

    local = plan.review.local
    if local.manifest.version == plan.version or not local.manifest.toml.text:
        return
    path = local.folder / MANIFEST
    try:
        save_text(path, edit_toml(str(path), read_text(path, MANIFEST_BYTES), {("version",): plan.version}))
    except HookbenchError as error:
        output.note(("warning", "warning"), f": {MANIFEST} still has the old version: {error.message}")


def _to_json(plan: "Plan", done: "Published | None", manner: Manner) -> dict[str, Any]:
    from hookbench.authoring.remotes.wording import effect_of

    review = plan.review
    return {
        "remote": review.link.to_json(),
        "hook": review.name,
        "version": plan.version,
        "published": bool(done and done.wrote),
        "promoted": bool(done and done.promoted),
        "obstacles": [{**o._asdict(), "overridden": o.is_named(manner.overrides)} for o in review.obstacles],
        **review.gate.to_json(),
        "diff": review.diff,
        "impact": review.impact.to_json() if review.impact else None,
        "preview": review.preview[1] if review.preview else None,
        "requests": plan.requests,
        "effect": effect_of(plan),
    }
