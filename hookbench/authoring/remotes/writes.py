"""Making a write, and finding out whether it really happened."""

from collections.abc import Callable

from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.backoff import ATTEMPTS, LONGEST_PAUSE, pause
from hookbench.platforms.remote import Change, Conflict, Unconfirmed

_AGAIN = "Run the same command again: it looks before it writes."


def carry_out(change: Change, took_effect: Callable[[], bool], what: str) -> None:
    """Returns only once a read has shown the change. It is repeated only after a read has shown its absence.

    `what` names the write, as in "publishing 1.2.0". `took_effect` may raise `Refusal` for a third outcome.
    """
    try:
        _write_and_read(change, took_effect, what)
    except KeyboardInterrupt as stop:
        stop.add_note(f"Stopped while {what} was under way, so it may have taken effect.")
        stop.add_note(_AGAIN)
        raise


def _write_and_read(change: Change, took_effect: Callable[[], bool], what: str) -> None:
    def read_back() -> bool:
        try:
            return took_effect()
        except Refusal:
            raise
        except HookbenchError as error:
            message = f"it is not known whether {what} took effect: reading back failed: {error.message}"
            raise Unconfirmed(message, _AGAIN) from None

    for attempt in range(1, ATTEMPTS + 1):
        try:
            change.apply()
        except Unconfirmed as doubt:
            pause(attempt, doubt.retry_after if doubt.retry_after <= LONGEST_PAUSE else 0)
            if read_back():
                return
            if attempt == ATTEMPTS or doubt.retry_after > LONGEST_PAUSE:
                raise HookbenchError(f"{what} did not take effect: {doubt.message}", doubt.hint) from None
        except HookbenchError as error:
            # An earlier attempt that arrived late, or a teammate, may have done the very same thing.
            if (attempt > 1 or isinstance(error, Conflict)) and read_back():
                return
            raise
        else:
            _await_effect(read_back, what)
            return


def _await_effect(read_back: Callable[[], bool], what: str) -> None:
    """A service's reads may lag behind its writes."""
    for attempt in range(1, ATTEMPTS + 1):
        if read_back():
            return
        if attempt < ATTEMPTS:
            pause(attempt)
    message = f"{what} was accepted, but reading back does not show it"
    raise Unconfirmed(
        message, "Look with `hookbench show`. A proxy may have answered in the service's place."
    )
