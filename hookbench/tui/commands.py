"""The table of all actions, under the user's keys."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from hookbench.tui.feature import Action, Feature

_KEY_NAMES = {"underscore": "/", "slash": "/", "pageup": "PgUp", "pagedown": "PgDn"}


class Command(NamedTuple):
    action: Action
    feature: Feature
    run: Callable[[], Any]
    keys: str

    @property
    def available(self) -> bool:
        return not self.action.when or bool(self.action.when(self.feature))

    @property
    def key_label(self) -> str:
        """The first key, as people write it."""
        parts = self.keys.partition(",")[0].strip().split("+")
        return "+".join(_KEY_NAMES.get(part, part.capitalize()) for part in parts)


def gather(features: Iterable[Feature], keymap: Mapping[str, str]) -> dict[str, Command]:
    """A key that the user gave to one action is taken from any other that had it by default."""
    taken = {key.strip() for keys in keymap.values() for key in keys.split(",")}
    commands = {}
    for feature in features:
        for action, method in feature.actions():
            default = ",".join(key for key in action.keys.split(",") if key not in taken)
            commands[action.id] = Command(
                action, feature, getattr(feature, method), keymap.get(action.id, default)
            )
    return commands
