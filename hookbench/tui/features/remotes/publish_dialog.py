"""The one dialog in which a hook is reviewed and published."""

from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.widgets import Button, Checkbox, Input, Static

from hookbench.authoring.remotes import wording
from hookbench.authoring.remotes.comparing import unknown_part
from hookbench.authoring.remotes.places import Link, NeedsApproval
from hookbench.authoring.remotes.publishing import Plan, Published, plan_publish
from hookbench.authoring.remotes.review import Review, review
from hookbench.authoring.remotes.versions import BUMPS
from hookbench.errors import HookbenchError
from hookbench.platforms.remote import Frozen
from hookbench.text import one_line
from hookbench.tui.dialogs.base import Buttons, Dialog
from hookbench.tui.styled import diff_parts, styled
from hookbench.tui.widgets.tab_bar import TabBar
from hookbench.tui.widgets.text_view import TextView
from hookbench.workspace.hook import Hook, load_hook

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_JOB = "publish"
_MOST_OVERRIDES = 50


class Tick(Checkbox):
    BUTTON_INNER = "✓"


class PublishDialog(Dialog[tuple[Plan, Published]]):
    """The Publish button works only while the plan on screen is for the fields as they stand."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("f2", "next_view"), Binding("f9", "publish")]
    AUTO_FOCUS = "#version"

    def __init__(
        self, bench: "Bench", link: Link, hook: Hook, approve: Callable[[NeedsApproval], Awaitable[bool]]
    ) -> None:
        super().__init__(f"Publish {hook.name} to {link.label}", wide=True)
        self._bench, self._link, self._path, self._approve = bench, link, hook.path, approve
        self._review: Review | None = None
        self._plan: Plan | None = None
        self._sending = False
        self._version = Input(compact=True, id="version")
        option = "Promote: put it into effect" if link.remote.has_default else "Replace it, if it exists"
        self._option = Tick(option, compact=True, id="option")
        self._views = TabBar()
        self._summary = Static(styled(("Checking the hook, and reading the remote…", "dim")))
        self._impact = Static()
        self._changes = Static(id="changes")
        self._scroll = VerticalScroll(
            self._summary, Vertical(id="overrides"), self._impact, self._changes, id="summary"
        )
        self._text = TextView()
        self._effect = Static()

    def body(self) -> ComposeResult:
        with Horizontal(id="fields"):
            yield Static("Version")
            yield self._version
            yield Buttons({part: part for part in BUMPS})
        yield self._option
        yield self._views
        yield self._scroll
        yield self._text
        yield VerticalScroll(self._effect, id="effect")
        yield Buttons({"publish": "Publish (F9)", "cancel": "Cancel"})

    def on_mount(self) -> None:
        self._show_view("Review")
        self._allow()
        bench, link, path = self._bench, self._link, self._path
        bench.jobs.latest(
            _JOB,
            lambda cancel: review(link, load_hook(path), bench.context(cancel)),
            self._reviewed,
            self._failed,
        )

    def on_unmount(self) -> None:
        self._bench.jobs.cancel(_JOB)

    def _reviewed(self, found: Review) -> None:
        self._review = found
        for part, version in found.offers.items():
            button = self.query_one(f"#{part}", Button)
            button.label, button.variant = styled(f"{part} {one_line(version, 12)}"), "default"
            button.refresh(layout=True)
        ids = list(dict.fromkeys(obstacle.id for obstacle in found.obstacles))[:_MOST_OVERRIDES]
        boxes = (Tick(styled(f"Override {one_line(id)}"), compact=True, name=id) for id in ids)
        self.query_one("#overrides").mount_all(boxes)
        self._version.value = found.suggested
        self._replan()

    @property
    def _overrides(self) -> list[str]:
        return [str(box.name) for box in self.query("#overrides Checkbox").results(Checkbox) if box.value]

    def _replan(self) -> None:
        if not (found := self._review):
            return
        self._plan, remote = None, self._link.remote
        ticked, version = self._option.value, self._version.value.strip()
        work = partial(plan_publish, found, version, ticked, ticked and remote.can_replace)
        self._bench.jobs.latest(_JOB, lambda _: work(), self._planned, self._failed)
        self._allow()

    def _planned(self, plan: Plan) -> None:
        self._plan = plan
        blocked = "" if self._is_clear(plan) else "Blocked: put right, or override, what is marked ✗.\n"
        self._effect.update(styled((blocked, "error"), "\n".join(wording.effect_of(plan))))
        self._show_view(self._views.active or "Review")
        self._allow()

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, HookbenchError):
            self._bench.complain(error)
            error = HookbenchError("That did not work.")
        self._effect.update(styled((error.message, "error"), (f"\n{error.hint}".rstrip(), "dim")))
        if not self._review:
            self._summary.update("")
        self._show_view(self._views.active or "Review")

    def _is_clear(self, plan: Plan) -> bool:
        overrides = self._overrides
        return all(obstacle.is_named(overrides) for obstacle in plan.review.obstacles)

    def _allow(self) -> None:
        ready = self._plan and self._is_clear(self._plan)
        self.query_one("#publish").disabled = not ready or self._sending
        for field in self.query("#fields, Checkbox, #cancel"):
            field.disabled = self._sending

    def _texts(self) -> dict[str, tuple[str, str]]:
        found = self._review
        if not found:
            return {}
        diff = "\n".join(filter(None, [found.diff or "No difference.", unknown_part(self._link)]))
        requests = "\n\n".join(self._plan.requests) if self._plan else ""
        texts = {"Diff": (diff, ".diff"), "Request": (requests or "Nothing would be sent.", "")}
        return texts | ({"Webhook": (found.preview[1], "")} if found.preview else {})

    def _show_view(self, view: str) -> None:
        texts = self._texts()
        self._views.show({name: styled(name) for name in ("Review", *texts)}, view)
        self._views.show_aside("F2 next view")
        self._scroll.display, self._text.display = view not in texts, view in texts
        if view in texts:
            self._text.update(*texts[view])
        elif found := self._review:
            self._summary.update(_section("Checks and cases", wording.gate_lines(found, self._overrides)))
            self._impact.update(_section("Impact", wording.impact_lines(found)))
            if found.base and found.diff:
                title = styled((f"Changes since {one_line(found.base)}", "bold"), *diff_parts(found.diff))
                self._changes.update(title)

    def action_next_view(self) -> None:
        self._show_view(self._views.neighbour(1) or "Review")

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        event.stop()
        self._show_view(event.key)

    def on_input_changed(self) -> None:
        self._replan()

    def on_input_submitted(self) -> None:
        self.query_one("#publish").focus()

    def on_checkbox_changed(self) -> None:
        self._replan()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "publish":
            self.action_publish()
        elif event.button.id == "cancel":
            self.action_cancel()
        elif self._review:
            self._version.value = self._review.offers[str(event.button.id)]

    def action_cancel(self) -> None:
        """Not while a write is under way: the user must hear how it ended."""
        if not self._sending:
            self.answer(None)

    def action_publish(self) -> None:
        is_current = self._plan and self._plan.version == self._version.value.strip()
        if self._plan and is_current and not self.query_one("#publish").disabled:
            self._sending = True
            self._allow()
            self._bench.attempt(partial(self._send, self._plan))

    async def _send(self, plan: Plan) -> None:
        self._effect.update(styled((f"Publishing {plan.version}, and reading it back…", "info")))
        run = partial(plan.run, self._overrides)
        try:
            try:
                done = await self._bench.jobs.result(run)
            except NeedsApproval as asked:
                if not await self._approve(asked):
                    raise
                done = await self._bench.jobs.result(run)
        except HookbenchError as error:
            self._failed(error)
            if isinstance(error, Frozen):
                self._bench.say(f"{error.message}\n{error.hint}", "warning")
                self._version.value = plan.way_round_a_freeze
        else:
            self._effect.update(styled((wording.result_of(plan, done), "pass")))
            self.answer((plan, done))
        finally:
            self._sending = False
            if self.is_attached:
                self._allow()


def _section(title: str, lines: Iterable[wording.Line]) -> Content:
    body = [styled(*line) for line in lines]
    return Content("\n").join([styled((title, "bold")), *body] if body else [])
