"""What the Remote tab says of the row under the tree's cursor."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from textual.content import Content

from hookbench.authoring.remotes.facts import Facts
from hookbench.errors import HookbenchError
from hookbench.text import count, one_line
from hookbench.tui.features.remotes.branch import Spot
from hookbench.tui.styled import styled
from hookbench.tui.widgets.entry_list import Entry

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_ACTIONS = ("promote", "diff", "pull", "configure", "delete-published", "refresh")
# With their tones. They need no label, and would wrap under one.
_SENTENCES = {"effect": "", "local": "", "warning": "warning"}
_SANDBOX = "A stand-in for the services, on this machine. Nothing that is published here reaches a real one."


def entries_for(bench: "Bench", spot: Spot) -> Iterator[Entry]:
    branch = spot.branch
    found = branch.facts.get(spot.key) if spot.key else branch.problem
    if isinstance(found, HookbenchError):
        yield Entry(styled((found.message, "error"), (f"\n{found.hint}".rstrip(), "dim")))
    elif not spot.key or spot.key not in branch.hooks:
        link = next(iter(branch.links.values()), None)
        yield Entry(
            styled(_SANDBOX if branch.is_sandbox else link.address if link else one_line(branch.name))
        )
        publish = f"{bench.key_for('publish')} publishes the open hook."
        yield Entry(
            styled(
                (
                    f"{count(len(branch.hooks), 'hook')}. {publish}" if link else "Enter lists its hooks.",
                    "dim",
                )
            )
        )
    else:
        hook = branch.hooks[spot.key]
        facts = found or Facts(hook, [], branch.links[spot.key[1]].remote.effect(hook))
        assert isinstance(facts, Facts)
        own = [each for each in facts.versions if each.version == spot.version]
        rows = {each.version: f"{each.created} {each.description}".strip() for each in own} | facts.rows
        for label, value in rows.items():
            heading = "" if label in _SENTENCES else f"{one_line(label, 20):<14} "
            yield Entry(styled((heading, "dim"), (one_line(value, 1024), _SENTENCES.get(label, ""))))


def key_hints(bench: "Bench") -> Content:
    commands = (bench.commands[id] for id in _ACTIONS)
    hints = (
        styled((each.key_label, "accent"), f" {each.action.footer}") for each in commands if each.available
    )
    return Content("  ").join(hints)
