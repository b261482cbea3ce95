"""What a publish will do and has done, in the same words for the dialog and the command."""

from collections.abc import Collection, Iterator

from hookbench.authoring.impact import describe
from hookbench.authoring.remotes.comparing import unknown_part
from hookbench.authoring.remotes.publishing import Plan, Published
from hookbench.authoring.remotes.review import Review
from hookbench.authoring.remotes.versions import rank
from hookbench.text import one_line

Line = list[str | tuple[str, str]]
"""Text, or text and its tone."""

_MOST_CHANGES = 20


def gate_lines(review: Review, overrides: Collection[str]) -> Iterator[Line]:
    for obstacle in review.obstacles:
        sign = ("▲ overridden ", "warning") if obstacle.is_named(overrides) else ("✗ ", "error")
        yield [sign, one_line(obstacle.message, 400), (f"  {one_line(obstacle.id)}", "dim")]
    if not review.gate.obstacles:
        yield [("✓ ", "pass"), f"Passed {review.gate.summary}."]
    for warning in review.gate.warnings:
        yield [("▲ ", "warning"), one_line(warning, 400)]


def impact_lines(review: Review) -> Iterator[Line]:
    if review.no_impact:
        yield [("▲ ", "warning"), f"The impact is not known: {review.no_impact}"]
    if not (impact := review.impact):
        return
    yield [f"Against {review.base}, {impact.summary}."]
    yield from map(describe, impact.changes[:_MOST_CHANGES])
    if len(impact.changes) > _MOST_CHANGES:
        yield [(f"and {len(impact.changes) - _MOST_CHANGES:,} more: see `hookbench impact`", "dim")]
    if impact.warning:
        yield [("▲ ", "warning"), (f"{impact.warning}.", "warning")]
    if not review.published_as:
        yield [f"That calls for a {impact.bump} version, {review.offers[impact.bump]}: {impact.reason}."]


def effect_of(plan: Plan) -> list[str]:
    """Plain sentences."""
    review, version, remote = plan.review, plan.version, plan.review.link.remote
    if not plan.change:
        lines = [f"{version} is published already with this content, so it is not sent again."]
    elif plan.release.replace:
        lines = [f"{version} is overwritten, with effect at once. What it holds now is not kept."]
    else:
        lines = [f"{version} is added." if review.existing else f"{review.name} is made, at {version}."]
    if plan.change and not plan.release.replace and review.published_as:
        lines.append(f"It is the same as {review.published_as}.")
    if plan.change and review.taken and rank(version) < rank(review.taken[0]):
        lines.append(f"It is older than {review.taken[0]}.")
    lines += plan.change.notes if plan.change else filter(None, [unknown_part(review.link)])
    described = review.local.manifest.description
    if review.existing and not plan.change and described not in ("", review.existing.description):
        way = "Replacing the version" if remote.can_replace else "`hookbench configure`"
        lines.append(f"The description differs from the published one. {way} sends it.")
    if plan.promotion:
        return [*lines, *plan.promotion.effect]
    if is_held_back(plan):
        lines.append("It does not take effect until it is promoted.")
        return [*lines, f"Meanwhile: {remote.effect(plan.outcome)}"] if review.existing else lines
    return [*lines, remote.effect(plan.outcome)]


def is_held_back(plan: Plan) -> bool:
    remote = plan.review.link.remote
    in_use = plan.outcome.default == plan.version and not remote.is_inert(plan.outcome)
    return remote.has_default and not plan.promotion and not in_use


def result_of(plan: Plan, done: Published) -> str:
    subject, place = f"{plan.review.name} {plan.version}", plan.review.link.title
    if done.wrote:
        verb = "Published and promoted" if done.promoted else "Published"
        return f"{verb} {subject} on {place}. It was read back, and matches."
    return f"Promoted {subject} on {place}." if done.promoted else f"Nothing to do: {place} has {subject}."
