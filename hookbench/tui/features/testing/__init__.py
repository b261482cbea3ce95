"""What a hook is tested by: its cases and their coverage, probe, and the impact of a new version."""

from hookbench.tui.features.testing.coverage import CoverageGutter
from hookbench.tui.features.testing.impact import Impacts
from hookbench.tui.features.testing.probe import Probing
from hookbench.tui.features.testing.results import Results

FEATURES = [Results, CoverageGutter, Probing, Impacts]
