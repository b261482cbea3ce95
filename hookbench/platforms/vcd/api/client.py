"""Interfaces, behaviors and entities."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from hookbench.errors import HookbenchError
from hookbench.platforms.addresses import segment
from hookbench.platforms.http import MOST_PAGES
from hookbench.platforms.remote import Unconfirmed
from hookbench.platforms.replies import ServiceError
from hookbench.platforms.vcd.api.session import CLOUDAPI, Session
from hookbench.platforms.vcd.api.tasks import Task, follow

Record = dict[str, Any]
_PAGE = 128
_ABSENT_OR_FORBIDDEN = "VCD says 403 for what does not exist, too. Check the id, and the account's rights."


class Call(NamedTuple):
    method: str
    path: str
    body: Record | None = None


def path_of(*steps: str) -> str:
    return "/".join([CLOUDAPI, *(segment(step, safe=":") for step in steps)])


class VcdClient:
    def __init__(self, session: Session) -> None:
        self.session = session

    def interfaces(self, **equal: str) -> Iterator[list[Record]]:
        """The values of `equal` must be plain words: the filter has a syntax of its own."""
        wanted = ";".join(f"{key}=={value}" for key, value in equal.items())
        return self._pages(path_of("interfaces"), ("id", "vendor", "nss", "version"), wanted)

    def behaviors(self, interface_id: str) -> list[Record]:
        pages = self._pages(path_of("interfaces", interface_id, "behaviors"), ("id", "name"))
        return [behavior for page in pages for behavior in page]

    def types_using(self, interface_id: str) -> list[str]:
        return [
            found["id"]
            for page in self._pages(path_of("entityTypes"), ("id",))
            for found in page
            if isinstance(found.get("interfaces"), list) and interface_id in found["interfaces"]
        ]

    def entity(self, entity_id: str) -> Record:
        reply = self.session.call("GET", path_of("entities", entity_id))
        if not reply.ok:
            raise reply.error(_ABSENT_OR_FORBIDDEN if reply.status == 403 else "")
        if not isinstance((record := reply.json()).get("entity"), dict):
            raise reply.unexpected("without the entity's contents")
        return record

    def write(self, call: Call) -> None:
        reply = self.session.call(*call)
        if not reply.ok:
            hint = "Changing a behavior takes a provider user with the rights to custom entity definitions."
            raise reply.error(hint if reply.status == 403 else "")
        if reply.status == 202 and (task := follow(self.session, reply)).status != "success":
            message = f"VCD's task {task.id} ended as {task.status}: {task.error or task.details}"
            raise ServiceError(message, "Correct what the message names.", 400)

    def invoke(self, call: Call, seconds: float, told: Callable[[Task], object] | None = None) -> Task:
        """Never repeated: each invocation calls the webhook."""
        try:
            reply = self.session.call(*call)
        except Unconfirmed as doubt:
            message = f"it is not known whether the behavior was invoked: {doubt.message}"
            raise HookbenchError(message, "Look at VCD's recent tasks before you repeat it.") from None
        if not reply.ok:
            hint = f"{_ABSENT_OR_FORBIDDEN} The entity's type needs an access control for the behavior."
            raise reply.error(hint if reply.status == 403 else "")
        return follow(self.session, reply, seconds, told)

    def _pages(self, path: str, required: tuple[str, ...], filter: str = "") -> Iterator[list[Record]]:
        seen = 0
        for page in range(1, MOST_PAGES + 1):
            query = {"page": page, "pageSize": _PAGE, **({"filter": filter} if filter else {})}
            reply = self.session.call("GET", f"{path}?{urlencode(query, quote_via=quote)}")
            if not reply.ok:
                raise reply.error(_ABSENT_OR_FORBIDDEN if reply.status == 403 else "")
            body = reply.json()
            if type(body.get("resultTotal")) is not int:
                raise reply.unexpected("without `resultTotal`")
            values = reply.records(body, "values", *required) if body["resultTotal"] else []
            yield values
            # By the total alone: `pageCount` and the link to the next page are sometimes missing.
            if not values or (seen := seen + len(values)) >= body["resultTotal"]:
                return
        raise reply.unexpected("its pages never end")
