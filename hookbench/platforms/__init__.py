"""Each service's contract, checks and client. A platform is imported only when a hook of its kind is used."""

from functools import cache
from importlib import import_module

from hookbench.platforms.base import Platform


@cache
def platform_for(kind: str) -> Platform:
    platform: Platform = import_module(f"hookbench.platforms.{kind}.platform").PLATFORM
    return platform
