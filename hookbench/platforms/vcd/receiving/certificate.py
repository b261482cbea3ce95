"""The receiver's own certificate: self-signed, good for loopback only, kept in the user's state folder."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

from hookbench.workspace.saving import save_bytes
from hookbench.workspace.user_dirs import state_dir

_LIFETIME = timedelta(days=365)


def own_certificate_path() -> Path:
    """The public part, for clients to trust. It exists once a receiver has used it."""
    return state_dir() / "listen" / "certificate.pem"


def own_key_pair() -> Path:
    """One file with the key and the certificate, so that the two always match. Made anew near its end."""
    from cryptography import x509
    from cryptography.hazmat.primitives.serialization import Encoding

    path = own_certificate_path().with_name("key-pair.pem")
    certificate = None
    with suppress(OSError, ValueError):
        certificate = x509.load_pem_x509_certificate(path.read_bytes())
    if certificate is None or certificate.not_valid_after_utc < datetime.now(UTC) + timedelta(days=7):
        save_bytes(path, pair := _new_pair(), mode=0o600)
        certificate = x509.load_pem_x509_certificate(pair)
    save_bytes(own_certificate_path(), certificate.public_bytes(Encoding.PEM))
    return path


def _new_pair() -> bytes:
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "hookbench listen")])
    hosts = [x509.DNSName("localhost"), x509.IPAddress(ip_address("127.0.0.1"))]
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _LIFETIME)
        .add_extension(x509.SubjectAlternativeName(hosts), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([x509.oid.ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return private + certificate.public_bytes(pem)
