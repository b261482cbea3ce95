"""What IPLM hooks add to the workbench: trust, repair, starter cases and the concurrency view."""

from hookbench.tui.features.scripts.concurrency import Concurrency
from hookbench.tui.features.scripts.payloads import Payloads
from hookbench.tui.features.scripts.starting import Starting

FEATURES = [Starting, Payloads, Concurrency]
