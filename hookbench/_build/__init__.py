"""Builds the two engines into the wheel. Not installed."""
