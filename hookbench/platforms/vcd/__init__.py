"""VMware Cloud Director webhook behaviors: the request that VCD sends, and what it makes of the reply."""
