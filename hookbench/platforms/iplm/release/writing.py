"""Changes a release folder that a server may be reading: everything appears or goes by one rename."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.iplm.program import File

_LOCK, _STAGING = ".lock", ".staging"


class Writer:
    """Names are relative to the folder. Whatever the umask, the server's account can read the result."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def replace(self, name: str, file: File) -> None:
        target = self._inside(name)
        if not (target.is_file() and target.read_bytes() == file.data):
            self._move(self._stage({"file": file}) / "file", target)

    def add_folder(self, name: str, files: Mapping[str, File]) -> None:
        self._move(self._stage(files), self._inside(name))

    def remove_folder(self, name: str) -> None:
        os.rename(self._inside(name), self._stage({}) / "removed")

    def _inside(self, name: str) -> Path:
        """A folder that came with a cloned workspace may hold links to anywhere."""
        path = self._root / name
        if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self._root)):
            raise Refusal(f"{path} leads out of the release folder", "Remove the link.")
        return path

    def _stage(self, files: Mapping[str, File]) -> Path:
        folder = self._inside(f"{_STAGING}/{os.urandom(8).hex()}")
        _make_folder(folder)
        for name, file in files.items():
            path = folder / name
            _make_folder(path.parent)
            with path.open("xb") as stream:
                stream.write(file.data)
                stream.flush()
                os.fsync(stream.fileno())
            path.chmod(file.mode)
        return folder

    @staticmethod
    def _move(staged: Path, target: Path) -> None:
        _make_folder(target.parent)
        os.replace(staged, target)


@contextmanager
def writing(root: Path) -> Iterator[Writer]:
    """Writers take turns, so what one has checked still holds when it writes."""
    if sys.platform == "win32":
        raise HookbenchError("a release needs a system with run bits", "On Windows, use WSL.")
    import fcntl

    try:
        _make_folder(root)
        with open(os.open(root / _LOCK, os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW, 0o666), "wb") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            try:
                yield Writer(root)
            finally:
                # This also clears what a writer that was killed left behind.
                shutil.rmtree(root / _STAGING, ignore_errors=True)
    except OSError as error:
        hint = "Check that it is mounted, writable and not full. No version was left half-written."
        raise HookbenchError(f"{root}: cannot be changed: {error.strerror}", hint) from None


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        folder.chmod(folder.stat().st_mode | 0o755)
