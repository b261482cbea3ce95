"""When the IPLM actions apply."""

from hookbench.diagnostics import Diagnostic
from hookbench.platforms.iplm.trust import UNTRUSTED
from hookbench.tui.feature import Feature


def is_iplm(feature: Feature) -> bool:
    hook = feature.bench.session.saved_hook
    return hook is not None and hook.kind == "iplm"


def latest_problems(feature: Feature, *codes: str) -> list[Diagnostic]:
    evaluation = feature.bench.evaluation
    return [found for found in evaluation.outcome.diagnostics if found.code in codes] if evaluation else []


def needs_trust(feature: Feature) -> bool:
    return bool(latest_problems(feature, UNTRUSTED))


def can_run(feature: Feature) -> bool:
    return is_iplm(feature) and not needs_trust(feature)
