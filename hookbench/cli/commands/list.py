from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hookbench.cli import options, output
from hookbench.cli import remote_options as remote
from hookbench.text import cells, count, one_line, padded

if TYPE_CHECKING:
    from hookbench.authoring.remotes.places import Link
    from hookbench.platforms.remote import RemoteHook


@click.command("list")
@click.argument("hook", required=False)
@remote.where_options
@remote.kind_option
@options.json_option
def command(hook: str | None, where: remote.Where, kind: str | None, as_json: bool) -> None:
    """List a remote's hooks, or the versions of one.

    HOOK is a hook's folder, or its name on the remote.
    """
    from hookbench.authoring.remotes.places import Remotes
    from hookbench.authoring.remotes.versions import require_hook
    from hookbench.engines import Engines
    from hookbench.workspace.discovery import workspace_root

    if hook is not None:
        with remote.subject_of(hook, where, kind) as (link, name, _):
            _list_versions(link, require_hook(link, name), as_json)
        return
    with Engines() as engines, Remotes(workspace_root(Path()), engines) as remotes:
        _list_hooks(where.links(remotes, kind), as_json)


def _list_hooks(links: "list[Link]", as_json: bool) -> None:
    found = [(link.remote.kind, hook) for link in links for page in link.remote.hooks() for hook in page]
    found.sort(key=lambda entry: entry[1].name)
    if as_json:
        hooks: list[dict[str, Any]] = [{"kind": kind, **hook._asdict()} for kind, hook in found]
        output.say_json({"remote": links[0].to_json(), "hooks": hooks})
        return
    output.note((f"{count(len(found), 'hook')} on {links[0].label}", "dim"))
    rows = [
        [one_line(cell, 128) for cell in (h.name, kind, h.default, " ".join(h.configuration.values()))]
        for kind, h in found
    ]
    widths = [max(map(cells, column)) for column in zip(*rows, strict=True)]
    for row, (_, hook) in zip(rows, found, strict=True):
        line = "".join(f"{padded(cell, width)}  " for cell, width in zip(row, widths, strict=True) if width)
        output.say(line if hook.description else line.rstrip(), (one_line(hook.description), "dim"))


def _list_versions(link: "Link", hook: "RemoteHook", as_json: bool) -> None:
    from hookbench.authoring.remotes.versions import versions_of
    from hookbench.cli.remote_listing import say_versions, versions_json

    versions = versions_of(link, hook)
    if as_json:
        output.say_json(
            {"remote": link.to_json(), "hook": hook.name, "versions": versions_json(hook, versions)}
        )
        return
    output.note((f"{count(len(versions), 'version')} of {one_line(hook.name)} on {link.label}", "dim"))
    say_versions(hook, versions)
