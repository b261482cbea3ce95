"""What a remote, or a hook, needs the user to allow."""

from pathlib import Path

from hookbench.authoring.remotes.places import Remotes
from hookbench.engines import Engines
from hookbench.platforms.vcd.secrets import permission_to_send
from hookbench.platforms.vcd.settings import read_settings
from hookbench.workspace.discovery import workspace_root
from hookbench.workspace.hook import load_hook


def asked_by(name_or_path: str) -> tuple[Path, str]:
    """The workspace, and the permission; that is empty if none is needed."""
    remotes, path = Remotes(workspace_root(Path()), Engines()), Path(name_or_path)
    if name_or_path in remotes.tables or not path.exists():
        kind = remotes.kinds_of(name_or_path)[0]
        return remotes.root, remotes.destination(name_or_path, kind).approval
    hook = load_hook(path)
    return workspace_root(hook.path), permission_to_send(read_settings(hook)) if hook.kind == "vcd" else ""
