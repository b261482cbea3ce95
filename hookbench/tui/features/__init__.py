"""One module or package for each thing that the workbench does. See `hookbench.tui.feature`."""

from importlib import import_module

from hookbench.tui.feature import Feature

# Tabs, footer keys and help sections come in this order.
_NAMES = (
    "saving",
    "evaluation",
    "problems",
    "testing",
    "why",
    "output",
    "disk",
    "recovery",
    "hooks",
    "cases",
    "editing",
    "assist",
    "webhook",
    "scripts",
    "remotes",
    "workspaces",
    "navigation",
    "discovery",
)


def load_features() -> list[type[Feature]]:
    """Each module lists its own in `FEATURES`. They are imported after the first frame."""
    return [feature for name in _NAMES for feature in import_module(f"{__name__}.{name}").FEATURES]
