"""The defined-entity API of VMware Cloud Director, as far as webhook behaviors need it."""
