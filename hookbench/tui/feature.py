"""How a feature plugs into the workbench: its actions, its tabs, and the events that it hears."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from textual.widget import Widget

from hookbench.tui.session import Evaluation

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

Method = TypeVar("Method", bound=Callable[..., Any])


class Action(NamedTuple):
    """Declared once. The keys, the footer, the palette and the help all come from this."""

    id: str
    """What the user's config calls it."""
    title: str
    keys: str = ""
    """Separated by commas."""
    footer: str = ""
    """A word or two, to show it in the footer."""
    when: Callable[[Any], object] | None = None
    """Given the feature, whether the action applies now."""


def action(
    id: str, title: str, keys: str = "", *, footer: str = "", when: Callable[[Any], object] | None = None
) -> Callable[[Method], Method]:
    """Declare a method of a `Feature`, plain or async, as an action. An error that it raises is shown."""

    def declare(method: Method) -> Method:
        method.action = Action(id, title, keys, footer, when)  # type: ignore[attr-defined]
        return method

    return declare


def has_hook(feature: "Feature") -> bool:
    return feature.bench.session.saved_hook is not None


def has_working_copy(feature: "Feature") -> bool:
    return has_hook(feature) and not feature.bench.session.version


class Tab(NamedTuple):
    id: str
    title: str
    widget: Widget


class Feature:
    """Every method runs on the UI thread and must be quick: slow work goes to `bench.jobs`."""

    title = ""
    """Heads its actions in the help."""

    def __init__(self, bench: "Bench") -> None:
        self.bench = bench

    @classmethod
    def actions(cls) -> Iterable[tuple[Action, str]]:
        """Each with the name of its method."""
        return [(member.action, name) for name, member in vars(cls).items() if hasattr(member, "action")]

    def tabs(self) -> Iterable[Tab]:
        """For the pane under the editor."""
        return ()

    def started(self) -> None:
        """The screen is up, with the feature's tabs in it."""

    def workspace_opened(self) -> None:
        """After `started`, and again if the user opens another folder."""

    def opened(self) -> None:
        """Another hook, version or case is open, or files changed on disk."""

    def file_shown(self) -> None:
        """An editor shows another buffer."""

    def edited(self) -> None:
        """Some buffer's text changed. This comes at every key."""

    def saved(self) -> None:
        """Buffers were written."""

    def evaluated(self, evaluation: Evaluation) -> None:
        """There is a result for the newest text."""

    def settled(self, evaluation: Evaluation) -> None:
        """The result is on screen and typing has paused: the time for anything that can wait."""

    def problems_changed(self) -> None:
        """`bench.problems` is new."""

    def filtered(self) -> None:
        """The browser's filter changed; `bench.layout.browser.matches` applies it."""

    def tab_shown(self, tab: str) -> None:
        """A tab under the editor came to the front."""

    def disk_changed(self, paths: set[Path]) -> None:
        """Files in the workspace were written, made or deleted, by anyone."""

    def stopped(self) -> None:
        """The workbench is closing, perhaps because its terminal did."""
