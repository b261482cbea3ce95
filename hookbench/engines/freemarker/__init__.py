"""Apache FreeMarker itself, on a Java runtime that comes as a Python package."""
