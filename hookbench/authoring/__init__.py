"""Flows that the workbench and the commands share."""
