"""The client of the VCD API for interfaces, behaviors and entities."""
