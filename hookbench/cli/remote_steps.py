"""Showing one write to a remote, asking, and making it: what promote, configure and delete share."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import TYPE_CHECKING, Any, NamedTuple

from hookbench.cli import output
from hookbench.cli import remote_options as remote
from hookbench.cli.options import json_option

if TYPE_CHECKING:
    from hookbench.authoring.remotes.managing import Step


class Manner(NamedTuple):
    overrides: tuple[str, ...]
    yes: bool
    dry_run: bool
    as_json: bool

    @property
    def show(self) -> Callable[..., None]:
        """With --json, what is shown for review goes to stderr, and only if someone is to be asked."""
        if not self.as_json:
            return output.say
        return (lambda *parts: None) if self.yes or self.dry_run else output.note


def manner_options(command: remote.Command) -> remote.Command:
    """Adds --override, --yes, --dry-run and --json, which the command gets as one argument, `manner`."""

    @remote.override_option
    @remote.yes_option
    @remote.dry_run_option
    @json_option
    @wraps(command)
    def with_manner(**given: Any) -> Any:
        return command(manner=Manner(*(given.pop(name) for name in Manner._fields)), **given)

    return with_manner


def show_section(manner: Manner, title: str, lines: Iterable[Iterable[output.Part]]) -> None:
    if lines := list(lines):
        manner.show()
        manner.show((title, "bold"))
        for line in lines:
            pairs = ((part, "") if isinstance(part, str) else part for part in line)
            manner.show("  ", *((text.replace("\n", "\n  "), tone) for text, tone in pairs))


def take_step(step: "Step", manner: Manner, typed: str = "") -> None:
    """`typed` is what the user must type to agree, where a y is not enough."""
    from hookbench.authoring.remotes.obstacles import require_clear

    requests = list(step.change.requests) if step.change else []
    manner.show((step.title, "bold"), f" on {step.link.label}")
    show_section(manner, "Request", ([(request, "dim")] for request in requests))
    show_section(manner, "What takes effect", ([line] for line in step.effect))
    manner.show()
    require_clear(step.obstacles, manner.overrides)
    changed = bool(step.change) and not manner.dry_run
    if changed:
        remote.confirm(f"{step.title}?", manner.yes, typed)
        step.run(manner.overrides)
    if manner.as_json:
        facts = {"changed": changed, "effect": list(step.effect), "requests": requests}
        output.say_json({"remote": step.link.to_json(), "hook": step.hook.name, **facts})
    elif changed:
        output.say(("Done", "pass"), ", and read back.")
    else:
        output.say("Dry run: nothing was sent." if step.change else "Nothing to do: it is so already.")
