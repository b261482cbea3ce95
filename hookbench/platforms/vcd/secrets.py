"""Secrets come from the environment, and leave this process only in a request."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from urllib.parse import quote

from hookbench.errors import HookbenchError
from hookbench.platforms.vcd.href import parse_href
from hookbench.platforms.vcd.settings import Secret, Settings

MASK = "********"
"""Shown in place of a secret, and used in place of one that is not set."""

# A shorter secret is masked only where it stands alone, or it would garble ordinary words.
_SURELY_NO_WORD = 8

Values = Mapping[Secret, str]


def read_secrets(settings: Settings, environ: Mapping[str, str] | None = None) -> dict[Secret, str]:
    """Those that are set. An empty variable is not: that is how a failed lookup in a script ends."""
    source = os.environ if environ is None else environ
    return {secret: value for secret in settings.secrets if (value := source.get(secret.variable))}


def masked(settings: Settings) -> dict[Secret, str]:
    return dict.fromkeys(settings.secrets, MASK)


def variables_of(secrets: Iterable[Secret]) -> list[str]:
    return list(dict.fromkeys(secret.variable or secret.name for secret in secrets))


def not_set(missing: Iterable[Secret]) -> HookbenchError:
    names = variables_of(missing)
    message = f"not set: {', '.join(names)}; a placeholder is only for previews"
    return HookbenchError(message, f"Run: export {' '.join(f'{name}=...' for name in names)}")


def require_secrets(settings: Settings, environ: Mapping[str, str] | None = None) -> dict[Secret, str]:
    values = read_secrets(settings, environ)
    if missing := [secret for secret in settings.secrets if secret not in values]:
        raise not_set(missing)
    return values


def permission_to_send(settings: Settings) -> str:
    """For `workspace.consent`: a cloned manifest chooses both the variables and the host that gets them."""
    names = ", ".join(sorted(variables_of(settings.secrets)))
    return f"send {names} to {parse_href(settings.href).authority.lower()}"


def hide(text: str, values: Iterable[str]) -> str:
    """`text` with each value masked, as it stands and as JSON or a URL would spell it."""
    spellings = {
        spelling
        for value in values
        for spelling in (value, json.dumps(value)[1:-1], quote(value, safe="", errors="replace"))
        if value != MASK
    }
    for spelling in sorted(spellings, key=len, reverse=True):
        edge = r"(?<![^\W_])(?:{})(?![^\W_])" if len(spelling) < _SURELY_NO_WORD else "{}"
        text = re.sub(edge.format(re.escape(spelling)), MASK, text)
    return text
