"""Remotes in the workbench: browsing them, publishing to them, and managing what is published."""

from hookbench.tui.features.remotes.behaviors import Behaviors
from hookbench.tui.features.remotes.browsing import Browsing
from hookbench.tui.features.remotes.managing import Managing
from hookbench.tui.features.remotes.publishing import Publishing

FEATURES = [Publishing, Browsing, Managing, Behaviors]
