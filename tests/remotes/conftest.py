from tests.remotes.fixtures import link, root, service, two_versions, wire

__all__ = ["link", "root", "service", "two_versions", "wire"]
