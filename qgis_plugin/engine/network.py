"""QGIS's proxy and certificates, as the variables that pip and the engine read."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from qgis.core import QgsApplication, QgsNetworkAccessManager
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyQuery

from ..main_thread import on_main_thread

_ANY_OUTSIDE_ADDRESS = "https://example.org/"
"""Only to ask which proxy applies. It is never contacted."""
_OWN_CERTIFICATES = ("PIP_CERT", "REQUESTS_CA_BUNDLE", "SSL_CERT_FILE")
_SCHEMES = (QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy)


@contextmanager
def network_variables(
    address: str = _ANY_OUTSIDE_ADDRESS, more_certificates: Sequence[Path] = ()
) -> Iterator[dict[str, str]]:
    """What the user has set in the environment wins over QGIS's certificates."""
    proxy, trusted = on_main_thread(lambda: (proxy_for(address), _trusted_certificates()))
    variables = dict.fromkeys(("PIP_PROXY", "https_proxy", "http_proxy"), proxy) if proxy else {}
    with TemporaryDirectory() as folder:
        if trusted and not any(os.environ.get(name) for name in _OWN_CERTIFICATES):
            # Windows fetches a root only once it is needed, so pip's own list stays in.
            bundle = Path(folder, "certificates.pem")
            bundle.write_bytes(b"\n".join([trusted, *(f.read_bytes() for f in more_certificates)]))
            variables.update(PIP_CERT=str(bundle), SSL_CERT_FILE=str(bundle))
        yield variables


def proxy_for(address: str) -> str:
    """The manager knows the login of the authentication store, and each release's settings."""
    manager = QgsNetworkAccessManager.instance()
    for proxy in manager.proxyFactory().queryProxy(QNetworkProxyQuery(QUrl(address)))[:1]:
        if proxy.type() in _SCHEMES and proxy.hostName():
            user, password = (quote(text, safe="") for text in (proxy.user(), proxy.password()))
            port = f":{proxy.port()}" if proxy.port() else ""
            return f"http://{f'{user}:{password}@' if user else ''}{proxy.hostName()}{port}"
    return ""


def _trusted_certificates() -> bytes:
    """The system's, and those that were imported in QGIS."""
    return bytes(QgsApplication.authManager().trustedCaCertsPemText())
