"""What stands in the way of a write, and overriding it by name."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from hookbench.authoring.remotes.memory import was_recreated
from hookbench.authoring.remotes.places import Link
from hookbench.errors import Refusal
from hookbench.platforms.remote import RemoteHook
from hookbench.text import one_line


class Obstacle(NamedTuple):
    id: str
    """What an override calls it: check:CODE, case:NAME, test:NAME or recreated."""
    message: str

    def is_named(self, overrides: Collection[str]) -> bool:
        return self.id in overrides or self.id.partition(":")[2] in filter(None, overrides)


def identity_obstacles(link: Link, hook: RemoteHook | None) -> list[Obstacle]:
    if not hook or not was_recreated(link, hook):
        return []
    message = f"{hook.name} was deleted and made again since this workspace last published or pulled it"
    return [Obstacle("recreated", f"{message}; its id is now {hook.id}")]


def require_clear(obstacles: Iterable[Obstacle], overrides: Collection[str]) -> None:
    import shlex

    if left := [obstacle for obstacle in obstacles if not obstacle.is_named(overrides)]:
        flags = " ".join(f"--override {shlex.quote(id)}" for id in dict.fromkeys(each.id for each in left))
        more = f" (and {len(left) - 1:,} more)" if len(left) > 1 else ""
        message = f"nothing was sent: {one_line(left[0].message, 400)}{more}"
        raise Refusal(message, f"Put that right, or go ahead in spite of it with {flags}")
