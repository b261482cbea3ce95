"""A release folder: versions side by side, and the one entry point that the server runs."""
