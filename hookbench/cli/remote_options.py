"""The options that choose a remote, and the questions that commands ask before they change one."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from hookbench.cli import output
from hookbench.errors import HookbenchError, Refusal
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import KINDS

if TYPE_CHECKING:
    from hookbench.authoring.remotes.places import Link, Remotes
    from hookbench.engines import Engines

Command = Callable[..., Any]

kind_option = click.option(
    "--kind", type=click.Choice(KINDS), help="Which service is meant, where no local hook tells."
)
yes_option = click.option("--yes", "-y", is_flag=True, help="Go ahead without asking.")
dry_run_option = click.option("--dry-run", is_flag=True, help="Show what would be sent, and send nothing.")
override_option = click.option(
    "--override", "overrides", multiple=True, metavar="ID", help="Go ahead in spite of this. Repeatable."
)


class Where(NamedTuple):
    remote: str | None
    endpoint: str | None
    ca_bundle: str | None

    def kinds(self, remotes: "Remotes", kind: str | None) -> tuple[str | None, tuple[str, ...]]:
        """The remote's name, if it has one, and the kinds of hook that are meant."""
        if self.endpoint and not self.remote:
            return None, (kind or _kind_at(self.endpoint),)
        name = self.remote or remotes.default(kind)
        return name, (kind,) if kind else remotes.kinds_of(name)

    def links(self, remotes: "Remotes", kind: str | None) -> "list[Link]":
        given = {key: value for key, value in self._asdict().items() if value and key != "remote"}
        name, kinds = self.kinds(remotes, kind)
        return [remotes.open(name, each, given) for each in kinds]

    @contextmanager
    def link(self, hook: Hook, engines: "Engines") -> Iterator["Link"]:
        """The remote for a local hook."""
        from hookbench.authoring.remotes.places import Remotes
        from hookbench.workspace.discovery import workspace_root

        with Remotes(workspace_root(hook.path), engines) as remotes:
            yield self.links(remotes, hook.kind)[0]


def _kind_at(endpoint: str) -> str:
    if "://" not in endpoint and os.path.isdir(endpoint):
        return "iplm"
    is_vcd = endpoint.rstrip("/").endswith("/api") or os.environ.get("VCD_URL", "").startswith(endpoint)
    return "vcd" if is_vcd else "rfs"


def where_options(command: Command) -> Command:
    """Adds --remote, --endpoint and --ca-bundle, which the command gets as one argument, `where`."""

    @click.option("--remote", "-r", metavar="NAME", help="A remote of hookbench.toml, or `sandbox`.")
    @click.option("--endpoint", metavar="URL", help="The service's address; for iplm, the release folder.")
    @click.option(
        "--ca-bundle",
        type=click.Path(exists=True, dir_okay=False),
        metavar="FILE",
        help="Trust the certificates in this PEM file.",
    )
    @wraps(command)
    def with_where(remote: str | None, endpoint: str | None, ca_bundle: str | None, **others: Any) -> Any:
        return command(where=Where(remote, endpoint, ca_bundle), **others)

    return with_where


class Subject(NamedTuple):
    """What a command's HOOK stands for."""

    link: "Link"
    name: str
    """On the remote."""
    local: Hook | None


@contextmanager
def subject_of(hook: str, where: Where, kind: str | None) -> Iterator[Subject]:
    """`hook` is a local hook's path, or else a name on the remote."""
    from hookbench.authoring.remotes.places import Remotes
    from hookbench.engines import Engines
    from hookbench.workspace.discovery import workspace_root
    from hookbench.workspace.hook import load_hook

    with Engines() as engines:
        if os.path.exists(hook):
            local = load_hook(Path(hook))
            for problem in local.problems:
                raise HookbenchError(f"{local.folder / problem.place}: {problem.message}", problem.hint)
            with where.link(local, engines) as link:
                yield Subject(link, link.remote.name_of(local), local)
            return
        if "/" in hook or os.sep in hook:
            raise HookbenchError(f"{hook}: no such hook folder or file", "Check the path.")
        with Remotes(workspace_root(Path()), engines) as remotes:
            links = where.links(remotes, kind)
            holding = [link for link in links if link.remote.hook(hook)] if len(links) > 1 else links
            if len(holding) > 1:
                raise HookbenchError(f"hooks of several kinds are named `{hook}`", "Choose with --kind.")
            yield Subject((holding or links)[0], hook, None)


def confirm(question: str, yes: bool, typed: str = "") -> None:
    """Returns only if the user agrees: with y, or by typing `typed`."""
    if yes:
        return
    if not sys.stdin or not sys.stdin.isatty():
        raise Refusal("nothing was changed: there is no terminal to ask in", "Add --yes, or --dry-run.")
    output.note((question, "bold"), f" Type {typed} to go ahead:" if typed else " [y/N]")
    answer = sys.stdin.readline().strip()
    if not (answer == typed if typed else answer.lower() in ("y", "yes")):
        raise Refusal("nothing was changed")
