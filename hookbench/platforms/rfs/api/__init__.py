"""The client of the RFS private-hook API."""
