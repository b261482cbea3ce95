"""A terminal workbench for people who write hooks."""

__version__ = "0.1.0"
