"""The code editor and its highlighting."""
