"""What a service answered, and what that means for the user."""

import re
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from time import time
from typing import Any, NamedTuple

from hookbench.errors import FileError, HookbenchError
from hookbench.text import one_line
from hookbench.workspace.inputs import Input

_ADVICE = {
    400: "Correct what the message names.",
    403: "Check that the account has the right to do this, and that no quota is used up.",
    404: "Check the name and the endpoint.",
    407: "Put the proxy's user and password in HTTPS_PROXY.",
    409: "Someone else changed it meanwhile: look again, then repeat.",
    429: "The service is throttling this account: wait, then try again.",
}
_REQUEST_IDS = ("X-Request-Id", "X-VMWARE-VCLOUD-REQUEST-ID", "x-obs-request-id")


class ServiceError(HookbenchError):
    """The service said no, or said something that is not in its contract."""

    def __init__(self, message: str, hint: str, status: int) -> None:
        super().__init__(message, hint)
        self.status = status


class Reply(NamedTuple):
    service: str
    status: int
    headers: Mapping[str, str]
    body: bytes
    sent_id: str = ""
    """The id that we gave the request, for a reply that has none of its own."""
    secrets: frozenset[str] = frozenset()
    """Never shown, even if the service repeats them."""

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def retry_after(self) -> float:
        asked = self.headers.get("Retry-After", "").strip()
        with suppress(ValueError, OverflowError):
            return (
                float(asked) if asked.isdigit() else max(0, parsedate_to_datetime(asked).timestamp() - time())
            )
        return 0

    @property
    def summary(self) -> str:
        """The status, the service's own words and the request id."""
        words = self.without_secrets(self._words())
        request = next((self.headers[name] for name in _REQUEST_IDS if name in self.headers), self.sent_id)
        return (
            f"{self.service} answered {self.status}"
            + (f": {one_line(words, 1000)}" if words.strip() else "")
            + (f" (request id {one_line(request, 128)})" if request else "")
        )

    def without_secrets(self, text: str) -> str:
        for secret in sorted(self.secrets, key=len, reverse=True):
            text = text.replace(secret, "********")
        return text

    def _words(self) -> str:
        with suppress(FileError):
            if isinstance(body := Input.from_bytes("", self.body).value, dict):
                details = body["details"] if isinstance(body.get("details"), list) else []
                parts = [
                    text_in(body, "error_msg", "message", "error_description", "error"),
                    *(text_in(detail, "error_msg") for detail in details if isinstance(detail, dict)),
                    f"[{code}]" if (code := text_in(body, "error_code", "minorErrorCode")) else "",
                ]
                return " ".join(filter(None, parts))
        text = self.body[:8000].decode("utf-8", "replace")
        titled = re.search(r"<(?:Message|title)>([^<]*)<", text) or re.search(r' message="([^"]*)"', text)
        return titled[1] if titled else re.sub(r"<[^<>]*>", " ", text)

    def error(self, hint: str = "") -> ServiceError:
        if 300 <= self.status < 400:
            hint = "Redirects are not followed with credentials. Check the endpoint."
        elif self.retry_after:
            hint = f"The service asks for a wait of {self.retry_after:,.0f} s. Try again then."
        usual = _ADVICE.get(self.status, "Try again later; if it lasts, give the request id to its operator.")
        return ServiceError(self.summary, hint or usual, self.status)

    def unexpected(self, what: str) -> ServiceError:
        hint = "Check the endpoint: a proxy, a login page or another service may be answering."
        return ServiceError(f"{self.service} answered {self.status}, but {what}", hint, self.status)

    def json(self) -> dict[str, Any]:
        try:
            value = Input.from_bytes("reply", self.body).value
        except FileError as error:
            raise self.unexpected(f"not in usable JSON ({error.diagnostic.message})") from None
        if not isinstance(value, dict):
            raise self.unexpected("not with a JSON object")
        return value

    def records(self, body: Mapping[str, Any], key: str, *required: str) -> list[dict[str, Any]]:
        """The list at `key`, in which each object has text for the `required` keys."""
        found = body.get(key)
        if not isinstance(found, list) or not all(
            isinstance(record, dict) and all(text_in(record, name) for name in required) for record in found
        ):
            raise self.unexpected(f"without a proper `{key}` list")
        return found


def text_in(record: Mapping[str, Any], *keys: str) -> str:
    """The first of `keys` that holds text; null, or a value of another type, counts as absent."""
    return next((value for key in keys if isinstance(value := record.get(key), str) and value), "")


def table_in(record: Mapping[str, Any], key: str) -> dict[str, Any]:
    return value if isinstance(value := record.get(key), dict) else {}
