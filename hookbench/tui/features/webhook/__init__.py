"""Webhook behaviors: the signed request under the verdict, and sending it.

The vcd platform is imported only once a vcd hook is open.
"""

from hookbench.tui.features.webhook.previewing import Previewing
from hookbench.tui.features.webhook.sending import Sending

FEATURES = [Previewing, Sending]
