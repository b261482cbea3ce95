"""Marker paging. A marker names a record's serial number, so it survives additions and deletions."""

from flask import request

from hookbench.sandbox.service import Rejected
from hookbench.sandbox.store import Record

PARAMETERS = ("limit", "marker", "sort_key", "sort_dir")


def page(field: str, oldest_first: list[tuple[int, Record]]) -> Record:
    """The reply to a list request whose parameters have been checked."""
    given = request.args
    if len(given.getlist("sort_key")) != len(given.getlist("sort_dir")):
        raise Rejected(400, "sort_key and sort_dir must be given equally often")
    order = 1 if given.get("sort_dir") == "asc" else -1
    rows = oldest_first[::order]
    limit = int(given.get("limit", 1000))
    start, end = 0, limit
    if "marker" in given:
        side, serial = given["marker"].split("-")
        places = [(number - int(serial)) * order for number, _ in rows]
        if side == "after":
            start = sum(place <= 0 for place in places)
            end = start + limit
        else:
            end = sum(place < 0 for place in places)
            start = max(0, end - limit)
    shown = rows[start:end]
    info = {
        "next_marker": f"after-{shown[-1][0]}" if shown and end < len(rows) else None,
        "previous_marker": f"before-{shown[0][0]}" if shown and start else None,
        "current_count": len(shown),
    }
    return {field: [record for _, record in shown], "page_info": info}
