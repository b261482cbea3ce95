"""A release folder as a remote."""

import re
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.iplm.entry_point import CURRENT, FORMAT, HOOKS
from hookbench.platforms.iplm.program import PROGRAM_BYTES, File, Program, program_of
from hookbench.platforms.iplm.release import layout
from hookbench.platforms.iplm.release.engine import Engine, server_engine
from hookbench.platforms.iplm.release.layout import ABOUT, CONF, ENTRY_POINT
from hookbench.platforms.iplm.release.reading import Shelf
from hookbench.platforms.iplm.release.writing import Writer, writing
from hookbench.platforms.iplm.settings import Settings
from hookbench.platforms.remote import Change, Conflict, Content, Release, Remote, RemoteHook, RemoteVersion
from hookbench.text import one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.reading import read_bytes

_LOOK_AGAIN = "Nothing was changed. Look at it again."


class ReleaseFolder(Remote):
    kind = "iplm"

    def __init__(self, root: Path, server_path: str) -> None:
        self._shelf = Shelf(root)
        self._root = root
        self._server_path = server_path

    def content_of(self, local: Hook) -> Content:
        return _content(program_of(local))

    def as_hook(self, local: Hook, content: Content) -> Hook:
        return local.with_sources(_program(content).texts())

    def hooks(self) -> Iterator[list[RemoteHook]]:
        yield [hook for name in self._shelf.names() if (hook := self.hook(name))]

    def hook(self, name: str) -> RemoteHook | None:
        return self._shelf.hook(name)

    def versions(self, hook: RemoteHook) -> list[RemoteVersion]:
        return self._shelf.versions(hook.name)

    def fetch(self, hook: RemoteHook, version: str) -> Content | None:
        if not self._shelf.has(hook.name, version):
            return None
        return _content(self._shelf.program(hook.name, version))

    def effect(self, hook: RemoteHook) -> str:
        if not hook.default:
            return "No version is current, so the entry point skips this hook."
        actions = "the actions that it covers"
        with suppress(HookbenchError):
            if self._shelf.has(hook.name, hook.default):
                actions = " and ".join(self._shelf.settings(hook.name, hook.default).actions)
        return f"A server that uses this folder runs {hook.default} before {actions}."

    def plan_publish(self, release: Release, existing: RemoteHook | None) -> Change:
        name, version, manifest = self.name_of(release.hook), release.version, release.hook.manifest
        layout.check_folder_name(name)
        layout.check_folder_name(version)
        self._check_entry_point()
        program, now = _program(release.content), _now()
        engine = server_engine() if program.is_policy else None
        about = {"version": version, "description": manifest.version_description, "created": now}
        folder, files = f"{HOOKS}/{name}/{version}", layout.version_files(program, engine, **about)
        if not existing:
            created = RemoteHook(name, str(uuid.uuid4()), "", manifest.description, {}, now, now)
            folder, files = f"{HOOKS}/{name}", {ABOUT: _about(created)} | _under(version, files)
        shared = {ENTRY_POINT: layout.entry_point_file(), **(engine.files if engine else {})}

        def write(writer: Writer) -> None:
            if self._shelf.has(name, version) or (not existing and self.hook(name)):
                raise Conflict(
                    f"someone else has just released {name} {version if existing else ''}".strip(),
                    _LOOK_AGAIN,
                )
            self._check_entry_point()
            # The version comes last, so that it never lacks what it needs.
            for path, file in shared.items():
                writer.replace(path, file)
            writer.add_folder(folder, files)

        requests = [
            *(
                _describe("write", {path: file})
                for path, file in shared.items()
                if not self._holds(path, file)
            ),
            _describe("add", _under(folder, files)),
        ]
        notes = self._notes(engine, self._conf(name, program.settings))
        return self._change(existing, requests, write)._replace(notes=notes)

    def plan_update(self, hook: RemoteHook, wanted: RemoteHook) -> Change:
        name, version, switches = hook.name, wanted.default, wanted.default != hook.default

        def write(writer: Writer) -> None:
            if switches:
                self._check_runnable(name, version)
                writer.replace(f"{HOOKS}/{name}/{CURRENT}", File(f"{version}\n".encode()))
            described = wanted if wanted.description != hook.description else self.hook(name) or hook
            writer.replace(f"{HOOKS}/{name}/{ABOUT}", _about(described._replace(updated=_now())))

        requests = [f"switch {HOOKS}/{name}/{CURRENT} to {version}, by one rename"] if switches else []
        if wanted.description != hook.description:
            requests.append(f"set the description in {HOOKS}/{name}/{ABOUT} to: {wanted.description}")
        change = self._change(hook, requests, write)
        if switches and self._shelf.has(name, version):
            conf = self._conf(name, self._shelf.settings(name, version))
            return change._replace(notes=self._notes(None, conf))
        return change

    def plan_delete(self, hook: RemoteHook, version: str | None) -> Change:
        layout.check_folder_name(version or hook.name)
        folder = f"{HOOKS}/{hook.name}" + (f"/{version}" if version else "")

        def write(writer: Writer) -> None:
            if version and (self.hook(hook.name) or hook).default == version:
                raise Conflict(f"{version} is the current version of {hook.name}", _LOOK_AGAIN)
            writer.remove_folder(folder)

        return self._change(hook, [f"remove {folder}"], write)

    def _change(
        self, hook: RemoteHook | None, requests: list[str], write: Callable[[Writer], None]
    ) -> Change:
        layout.check_server_path(self._server_path)

        def apply() -> None:
            with writing(self._root) as writer:
                if hook and not ((found := self.hook(hook.name)) and hook.id in ("", found.id)):
                    raise Conflict(f"someone else has just deleted {hook.name}", _LOOK_AGAIN)
                write(writer)
                writer.replace(CONF, layout.conf_file(self._conf()))

        return Change(tuple(requests), apply)

    def _conf(self, name: str = "", settings: Settings | None = None) -> str:
        """As things stand, or once the hook `name` has `settings`."""
        current = [settings] if settings else []
        for other in set(self._shelf.names()) - {name}:
            # One damaged hook must not keep the others from being changed.
            with suppress(HookbenchError):
                if (hook := self.hook(other)) and self._shelf.has(other, hook.default):
                    current.append(self._shelf.settings(other, hook.default))
        return layout.conf_lines(self._server_path, current)

    def _notes(self, engine: Engine | None, conf: str) -> tuple[str, ...]:
        notes = [engine.note] if engine else []
        if not self._holds(CONF, layout.conf_file(conf)):
            need = f"With this version current, neo4j.conf needs these lines (kept in {CONF}), and a restart"
            notes.append(f"{need}:\n{conf.rstrip()}")
        return tuple(notes)

    def _holds(self, name: str, file: File) -> bool:
        return (self._root / name).is_file() and read_bytes(self._root / name, PROGRAM_BYTES) == file.data

    def _check_entry_point(self) -> None:
        path = self._root / ENTRY_POINT
        if not path.exists():
            return
        found = re.search(rb"hookbench.*^FORMAT = (\d{1,9})$", read_bytes(path), re.MULTILINE | re.DOTALL)
        if not found:
            raise Refusal(f"{path} is not hookbench's, and would be replaced", "Release into another folder.")
        if int(found[1]) > FORMAT:
            raise Refusal(f"{path}: written by a newer hookbench", "Upgrade hookbench.")

    def _check_runnable(self, name: str, version: str) -> None:
        """A current version that is not whole would reject every operation."""
        if not self._shelf.has(name, version):
            raise Conflict(f"{name} has no version {one_line(version)} any more", _LOOK_AGAIN)
        self._shelf.program(name, version)
        if (engine := self._shelf.engine(name, version)) and not (self._root / engine).is_file():
            raise Refusal(f"{self._root / engine} is missing", "Restore it, or publish a new version.")


def _content(program: Program) -> Content:
    """Timeouts that are the server's defaults are left out, so that `pull` does not write them."""
    settings, usual = program.settings._asdict(), Settings()._asdict()
    return Content(
        {name: file.data for name, file in program.files.items()},
        {key: value for key, value in settings.items() if value != usual[key]}
        | {"actions": list(settings["actions"])},
        frozenset(name for name, file in program.files.items() if file.executable),
    )


def _program(content: Content) -> Program:
    files = {name: File(data, name in content.executable) for name, data in content.files.items()}
    settings = Settings(**content.settings)
    return Program(files, settings._replace(actions=tuple(settings.actions)))


def _about(hook: RemoteHook) -> File:
    return layout.json_file({key: getattr(hook, key) for key in ("id", "description", "created", "updated")})


def _under(folder: str, files: Mapping[str, File]) -> dict[str, File]:
    return {f"{folder}/{name}": file for name, file in files.items()}


def _describe(verb: str, files: Mapping[str, File]) -> str:
    return "\n".join(
        f"{verb} {name} ({len(file.data):,} bytes{', executable' if file.executable else ''})"
        for name, file in files.items()
    )


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
