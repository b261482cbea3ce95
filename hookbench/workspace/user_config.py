"""The user's config.toml: the theme and the keys."""

from collections.abc import Collection
from pathlib import Path

from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError
from hookbench.limits import MANIFEST_BYTES
from hookbench.workspace.reading import read_text
from hookbench.workspace.saving import save_text
from hookbench.workspace.toml_file import TomlFile, edit_toml
from hookbench.workspace.user_dirs import config_dir


def config_path() -> Path:
    return config_dir() / "config.toml"


def _config_text() -> str:
    return read_text(config_path(), MANIFEST_BYTES) if config_path().exists() else ""


class UserConfig:
    """A faulty config never keeps the workbench shut: what is wrong is left out, and listed."""

    def __init__(self) -> None:
        self._unreadable = []
        try:
            self._toml = TomlFile(str(config_path()), _config_text())
        except FileError as error:
            self._toml = TomlFile(str(config_path()), "")
            self._unreadable.append(error.diagnostic)
        theme = self._toml.data.get("theme")
        self.theme = theme if isinstance(theme, str) else None
        self.keys = {
            action: keys.lower().replace(" ", "")
            for action, keys in self._toml.table("keys").items()
            if isinstance(keys, str)
        }

    def problems(self, actions: Collection[str], themes: Collection[str]) -> list[Diagnostic]:
        return [
            *self._unreadable,
            *self._toml.check_table((), {"theme": frozenset(themes), "keys": dict}),
            *self._toml.check_table(("keys",), dict.fromkeys(actions, str)),
        ]


def remember_theme(theme: str) -> None:
    save_text(config_path(), edit_toml(str(config_path()), _config_text(), {("theme",): theme}))
