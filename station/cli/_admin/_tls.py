"""A certificate for a station whose plant has no certificate authority."""

import socket
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import CONFIG, Config, read_station
from station.model import is_ip_address

if TYPE_CHECKING:
    from station.model import WebSettings
    from station.settings import Station

# Each bench trusts this very certificate, so an early end would only stop them all at once.
_LASTS = timedelta(days=20 * 365)
# A bench with a flat battery must still reach its plant.
_FROM = datetime(2000, 1, 1, tzinfo=UTC)
_Names = Annotated[
    list[str] | None, typer.Argument(help="The names and addresses by which benches reach this PC.")
]


def tls(names: _Names = None, config: Config = CONFIG) -> None:
    """Make a certificate and its key, and have the settings serve the network with them."""
    import tomlkit

    from station.exchange import decode, strict_toml
    from station.model import WebSettings, validated

    station = read_station(config)
    names = names or [socket.gethostname()]
    hosts = [name for name in names if not is_ip_address(name)]
    web = station.settings.web
    changes = {
        "host": "0.0.0.0" if web.host == WebSettings().host else web.host,
        "allowed_hosts": list(dict.fromkeys([*web.allowed_hosts, *hosts])),
        "certificate_file": web.certificate_file or f"{station.settings.station}.crt",
        "key_file": web.key_file or f"{station.settings.station}.key",
    }
    settings = tomlkit.parse(strict_toml(decode(config.read_bytes())))
    certificate = make_certificate(station, validated(WebSettings, changes), names)
    settings.setdefault("web", tomlkit.table()).update(changes)
    config.write_text(tomlkit.dumps(settings), encoding="utf-8")
    host = f"[{names[0]}]" if ":" in names[0] else names[0]
    print(f"Made {certificate}. Restart this station, and open https://{host}:{web.port}")
    if station.settings.frame:
        return
    print("If it is a plant, copy that file to each bench:")
    print(f'\n[plant]\nurl = "https://{host}:{web.port}"\nca_file = "{certificate.name}"')
    print('token = "…"  # from “gauge-station bench add”')


def make_certificate(station: "Station", web: "WebSettings", names: Sequence[str]) -> Path:
    """It signs itself and can sign no other, so trusting it means trusting only this station."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec
    from cryptography.x509.oid import ExtendedKeyUsageOID

    from station.model import InputError, say
    from station.store import make_private

    certificate_file, key_file = (
        station.folder / str(x) for x in (web.certificate_file, web.key_file)
    )
    for path in (certificate_file, key_file):
        if path.exists():
            problem = say(
                "has_certificate", "This exists already. To make a new one, move it away."
            )
            raise InputError(problem.at(str(path)))
    key = ec.generate_private_key(ec.SECP256R1())
    owner = x509.Name([x509.NameAttribute(x509.NameOID.ORGANIZATION_NAME, "Gauge Station")])
    places = [
        x509.IPAddress(ip_address(name)) if is_ip_address(name) else x509.DNSName(name)
        for name in dict.fromkeys([*names, "localhost", "127.0.0.1"])
    ]
    ends = datetime.now(UTC) + _LASTS
    certificate = (
        x509.CertificateBuilder(owner, owner, key.public_key(), x509.random_serial_number())
        .not_valid_before(_FROM)
        .not_valid_after(ends)
        .add_extension(x509.SubjectAlternativeName(places), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    make_private(key_file)
    key_file.write_bytes(key.private_bytes(pem, pkcs8, serialization.NoEncryption()))
    certificate_file.write_bytes(certificate.public_bytes(pem))
    return certificate_file
