"""Editor help: completion, docs, go to definition, and Regal's findings."""

from hookbench.tui.features.assist.completing import Completing
from hookbench.tui.features.assist.linting import Linting
from hookbench.tui.features.assist.looking_up import LookingUp

FEATURES = [Completing, LookingUp, Linting]
