"""Choosing the version that the open hook is compared with."""

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from hookbench.authoring.impact import version_at
from hookbench.authoring.remotes.versions import published_hook, require_hook, versions_of
from hookbench.text import one_line
from hookbench.tui.dialogs.paths import path_prompt, typed_path
from hookbench.tui.dialogs.questions import Pick
from hookbench.tui.features.remotes.browsing import Browsing
from hookbench.tui.styled import styled
from hookbench.workspace.hook import Hook

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench


class Baseline(NamedTuple):
    title: str
    load: Callable[[], tuple[str, Hook]]
    """Its version number, and the hook. Slow."""


async def choose_baseline(bench: "Bench") -> Baseline | None:
    session, hook = bench.session, bench.session.saved_hook
    assert hook
    labels = {"saved": "The saved files"} if session.version or session.unsaved(hook.path) else {}
    labels |= {"published": "A published version…", "path": "Another folder or file…"}
    chosen = await bench.ask(
        Pick("Impact: compare with", {key: styled(text) for key, text in labels.items()})
    )
    if chosen == "saved":
        return Baseline("the saved files", partial(version_at, hook.path))
    if chosen == "path":
        typed = await bench.ask(path_prompt("Impact", "The old version's folder or file:", os.path.exists))
        return (
            Baseline(bench.relative(typed_path(typed)), partial(version_at, typed_path(typed)))
            if typed
            else None
        )
    return await _published(bench, hook) if chosen else None


async def _published(bench: "Bench", hook: Hook) -> Baseline | None:
    if not (link := await bench.feature(Browsing).link_for(hook, "On which remote?")):
        return None
    there = await bench.jobs.result(lambda: require_hook(link, link.remote.name_of(hook)))
    labels = {
        found.version: styled(
            one_line(found.version), ("  in use" if found.version == there.default else "", "dim")
        )
        for found in await bench.jobs.result(partial(versions_of, link, there))
    }
    version = await bench.ask(Pick(f"Versions on {link.name}", labels, there.default))
    return (
        Baseline(f"{version} on {link.name}", partial(published_hook, link, hook, version))
        if version
        else None
    )
