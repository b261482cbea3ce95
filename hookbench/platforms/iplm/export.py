"""A whole release folder with one hook in it, to copy to a server."""

from collections.abc import Mapping

from hookbench.platforms.iplm.entry_point import CURRENT, HOOKS
from hookbench.platforms.iplm.program import File, program_of
from hookbench.platforms.iplm.release import layout
from hookbench.platforms.iplm.release.engine import server_engine
from hookbench.workspace.hook import Hook

EXAMPLE_PATH = "/opt/iplm-hooks"


def files(hook: Hook) -> Mapping[str, bytes]:
    """The same hook always gives the same bytes. A file for which `is_program` holds needs the run bit."""
    name, manifest, program = hook.name, hook.manifest, program_of(hook)
    layout.check_folder_name(name)
    layout.check_folder_name(manifest.version)
    engine = server_engine() if program.is_policy else None
    version = layout.version_files(
        program, engine, version=manifest.version, description=manifest.version_description
    )
    found = {
        layout.ENTRY_POINT: layout.entry_point_file(),
        layout.CONF: layout.conf_file(layout.conf_lines(EXAMPLE_PATH, [program.settings])),
        **(engine.files if engine else {}),
        f"{HOOKS}/{name}/{layout.ABOUT}": layout.json_file({"description": manifest.description}),
        **{f"{HOOKS}/{name}/{manifest.version}/{path}": file for path, file in version.items()},
        f"{HOOKS}/{name}/{CURRENT}": File(f"{manifest.version}\n".encode()),
    }
    return {path: file.data for path, file in found.items()}
