"""Noticing that files changed."""

import os
from collections.abc import Iterator
from pathlib import Path
from threading import Event

from hookbench.limits import HOOK_FILES
from hookbench.workspace.hook import CASES

Fingerprint = frozenset[tuple[object, ...]]

_TICK_MS = 1_000
_NOISE = (".swp", ".swx", "~", ".pyc")


def changes(path: Path, stop: Event) -> Iterator[set[Path]]:
    """Batches of changed paths at or under `path`, until `stop` is set.

    An empty batch comes after each quiet second. That is the cue to compare fingerprints, which catch what
    events miss: a symlink's target, a network drive, a folder that was deleted and made again.
    """
    from watchfiles import watch

    # Always a folder: a watch on one file ends when an editor saves by renaming.
    is_folder = not os.path.isfile(path)
    folder = path if is_folder else path.parent
    while not stop.is_set():
        try:
            identity = os.stat(folder).st_ino
            for batch in watch(
                folder,
                watch_filter=lambda _, changed: _matters(os.path.relpath(changed, folder)),
                recursive=is_folder,
                debounce=200,
                step=10,
                rust_timeout=_TICK_MS,
                yield_on_timeout=True,
                stop_event=stop,
                ignore_permission_denied=True,
            ):
                yield {Path(changed) for _, changed in batch}
                if os.stat(folder).st_ino != identity:
                    break
        except (OSError, RuntimeError):
            # The folder is gone, or the system is out of watches.
            stop.wait(_TICK_MS / 1000)
            yield set()


def _matters(name: str) -> bool:
    hidden = any(part[0] in ".#" and part not in (".", ".regal") for part in name.split(os.sep))
    return not (hidden or name.endswith(_NOISE) or "__pycache__" in name)


def fingerprint(hook: Path) -> Fingerprint:
    """Differs after any write to the files of a hook, without reading them."""
    files = [] if os.path.isdir(hook) else [str(hook), str(hook.with_name(f"{hook.stem}_test.rego"))]
    for parent, children, names in os.walk(hook.parent / CASES if files else hook):
        children[:] = [name for name in children if _matters(name)]
        files += [os.path.join(parent, name) for name in names if _matters(name)]
        if len(files) > 10 * HOOK_FILES:
            break
    return frozenset(mark for file in files if (mark := _mark(file)))


def _mark(file: str) -> tuple[object, ...]:
    try:
        status = os.stat(file)
    except OSError:
        return ()
    return file, status.st_ino, status.st_size, status.st_mtime_ns, status.st_mode
