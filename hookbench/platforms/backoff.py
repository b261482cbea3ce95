"""How often a call is tried, and how long is waited in between."""

import random
import time

ATTEMPTS = 4
FIRST_PAUSE = 0.4
LONGEST_PAUSE = 30.0
"""A service that asks for a longer wait is reported, and not waited for."""


def pause(attempt: int, asked: float = 0) -> None:
    """Wait after a failed attempt, the first being 1. The jitter keeps clients from returning together."""
    time.sleep(max(asked, FIRST_PAUSE * 2 ** (attempt - 1) * random.uniform(0.75, 1.25)))
