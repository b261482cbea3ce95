"""Invoking the open hook's published behavior, and fetching an entity as a case."""

from functools import partial

from hookbench.tui.dialogs.questions import Choice, Prompt
from hookbench.tui.feature import Feature, action, has_working_copy
from hookbench.tui.features.cases import Cases
from hookbench.tui.features.remotes.browsing import Browsing


def _is_behavior(feature: Feature) -> bool:
    hook = feature.bench.session.saved_hook
    return has_working_copy(feature) and hook is not None and hook.kind == "vcd"


class Behaviors(Feature):
    title = "Remotes"

    @action("invoke", "Invoke the published behavior in VCD", when=_is_behavior)
    async def invoke(self) -> None:
        from hookbench.authoring.remotes.behaviors import describe_task, plan_invocation, usual_entity

        bench, hook = self.bench, self.bench.session.hook
        if not hook or not (link := await bench.feature(Browsing).link_for(hook, "Invoke it where?")):
            return
        given = bench.evaluation.given if bench.evaluation else None
        question = "The entity's id, or nothing for a static behavior. The arguments are the open case's."
        entity = await bench.ask(Prompt("Invoke", question, usual_entity(link, given)))
        if entity is None:
            return
        invocation = await bench.jobs.result(partial(plan_invocation, link, hook, entity, given))
        question = "\n".join([f"{invocation.summary}, in {link.title}?", *invocation.notes])
        if await bench.ask(Choice("Invoke", question, {"go": "Invoke", "cancel": "Cancel"})) != "go":
            return
        task = await bench.jobs.result(
            lambda: invocation.run(
                lambda now: None if now.has_ended else bench.jobs.post(partial(bench.say, describe_task(now)))
            )
        )
        bench.say(f"Task {describe_task(task)}", "information" if task.status == "success" else "error")

    @action("fetch-entity", "Fetch a VCD entity as a case", when=_is_behavior)
    async def fetch(self) -> None:
        from hookbench.authoring.remotes.behaviors import entity_case, usual_entity

        bench, hook = self.bench, self.bench.session.hook
        if not hook or not (link := await bench.feature(Browsing).link_for(hook, "Fetch it from where?")):
            return
        if entity := await bench.ask(Prompt("Fetch an entity", "The entity's id:", usual_entity(link))):
            wish, text = await bench.jobs.result(partial(entity_case, link, entity))
            await bench.feature(Cases).create(wish, text, {}, "Save the entity as a case")
