"""The static OPA bridge that a released policy carries."""

import os
from pathlib import Path
from typing import NamedTuple

import hookbench
from hookbench.errors import HookbenchError
from hookbench.platforms.iplm.program import PROGRAM_BYTES, File
from hookbench.workspace.reading import read_bytes

ENGINES = "engines"
OTHER_ENGINE = "HOOKBENCH_SERVER_ENGINE"
"""Names a bridge that was built for the server, where that is another kind of machine."""

_PACKAGE = Path(hookbench.__file__).parent
_LICENCES = _PACKAGE / "licences" / "opa-bridge.txt"
# By how the file starts: where its header names the processor, and how.
_HEADERS = {
    b"\x7fELF": (18, {b"\x3e\x00": "linux-amd64", b"\xb7\x00": "linux-arm64"}),
    b"\xcf\xfa\xed\xfe": (4, {b"\x07\x00": "darwin-amd64", b"\x0c\x00": "darwin-arm64"}),
}
_HINT = f"Set {OTHER_ENGINE} to engines/rego/bin/hookbench-opa from the hookbench wheel for the server."


class Engine(NamedTuple):
    platform: str
    path: str
    """In the release folder. It holds the hash, so a version keeps the engine that it was tested with."""
    files: dict[str, File]

    @property
    def note(self) -> str:
        return f"Its OPA engine runs only on {self.platform}. For another server, set {OTHER_ENGINE}."


def server_engine() -> Engine:
    from hookbench.engines.rego.engine import BRIDGE

    source = Path(os.environ.get(OTHER_ENGINE) or BRIDGE)
    bridge = File(read_bytes(source, PROGRAM_BYTES), executable=True)
    offset, processors = _HEADERS.get(bridge.data[:4], (0, {}))
    if not (platform := processors.get(bridge.data[offset : offset + 2])):
        raise HookbenchError(f"{source}: not an engine that a Linux or macOS server can run", _HINT)
    folder = f"{ENGINES}/{platform}-{bridge.digest[:16]}"
    files = {f"{folder}/hookbench-opa": bridge}
    if _LICENCES.is_file():
        files[f"{folder}/LICENCES.txt"] = File(_LICENCES.read_bytes())
    return Engine(platform, f"{folder}/hookbench-opa", files)
