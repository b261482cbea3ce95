from typing import TYPE_CHECKING

import click

from hookbench import exactjson
from hookbench.cli import options, output
from hookbench.cli import remote_options as remote
from hookbench.text import one_line

if TYPE_CHECKING:
    from hookbench.platforms.remote import RemoteHook


@click.command("show")
@click.argument("hook")
@click.argument("version", required=False)
@remote.where_options
@remote.kind_option
@options.json_option
def command(hook: str, version: str | None, where: remote.Where, kind: str | None, as_json: bool) -> None:
    """Show how a published hook stands, or the files of one version.

    HOOK is a hook's folder, or its name on the remote. VERSION may be `default`.
    """
    from hookbench.authoring.remotes.versions import require_hook

    with remote.subject_of(hook, where, kind) as subject:
        found = require_hook(subject.link, subject.name)
        if version is None:
            _show_hook(subject, found, as_json)
        else:
            _show_version(subject, found, version, as_json)


def _show_hook(subject: remote.Subject, hook: "RemoteHook", as_json: bool) -> None:
    from hookbench.authoring.remotes.facts import facts_of
    from hookbench.cli.remote_listing import say_versions, versions_json

    facts = facts_of(subject.link, hook, subject.local)
    if as_json:
        output.say_json(
            {
                "remote": subject.link.to_json(),
                "kind": subject.link.remote.kind,
                **hook._asdict(),
                "effect": facts.effect,
                "local": facts.standing.word if facts.standing else None,
                "recreated": facts.recreated,
                "versions": versions_json(hook, facts.versions),
            }
        )
        return
    output.say((one_line(hook.name), "bold"), f" on {subject.link.label}")
    for label, value in facts.rows.items():
        output.say((f"  {label:<14} ", "dim"), one_line(value, 1024))
    output.say()
    say_versions(hook, facts.versions)


def _show_version(subject: remote.Subject, hook: "RemoteHook", version: str, as_json: bool) -> None:
    from hookbench.authoring.remotes.comparing import text_of
    from hookbench.authoring.remotes.versions import fetch_version

    version, content = fetch_version(subject.link, hook, version)
    files = {name: text_of(data) for name, data in content.files.items()}
    if as_json:
        head = {"remote": subject.link.to_json(), "hook": hook.name, "version": version}
        output.say_json({**head, "files": files, "settings": dict(content.settings)})
        return
    output.note((f"{one_line(hook.name)} {version} on {subject.link.label}", "dim"))
    for key, value in content.settings.items():
        output.note((one_line(f"{key} = {exactjson.dumps(value)}", 1024), "dim"))
    for name, text in files.items():
        if len(files) > 1:
            output.say((f"==> {one_line(name)} <==", "bold"))
        output.say(text.removesuffix("\n"))
