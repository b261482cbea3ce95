"""See what a hook does before you publish it.

The names in `__all__` are the public Python API. Every module of the package is internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hookbench.api import Diagnostic, HookbenchError, Result, Session, Verdict

__all__ = ["Diagnostic", "HookbenchError", "Result", "Session", "Verdict", "__version__"]
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    # On demand, since every command starts by importing this package.
    if name not in __all__:
        raise AttributeError(f"module 'hookbench' has no attribute {name!r}")
    from hookbench import api

    return getattr(api, name)
