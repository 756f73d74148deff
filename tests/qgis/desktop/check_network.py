"""What the engine needs of the PC: a proxy, libraries, a place, and read-only folders."""

import base64
import shutil
import sqlite3
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from qgis import processing
from qgis.core import QgsApplication, QgsNetworkAccessManager, QgsProcessingException
from qgis.PyQt.QtNetwork import QNetworkProxy
from reach_assess_qgis.engine import location
from reach_assess_qgis.engine.installation import lend_libraries
from reach_assess_qgis.results.result_file import ResultFile


@pytest.fixture
def refusing_server():
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append((self.path, self.headers.get("Proxy-Authorization")))
            self.send_error(403)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server.server_port, seen
        server.shutdown()


def test_the_login_that_qgis_has_for_its_proxy_is_sent(refusing_server, tmp_path, monkeypatch):
    """The manager holds it whether it came from the options or from the authentication store."""
    (port, seen), manager = refusing_server, QgsNetworkAccessManager.instance()
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    proxy = QNetworkProxy(QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", port, "ws\\jan", "p@ss")
    manager.setFallbackProxyAndExcludes(proxy, [], [])
    address = f"http://127.0.0.1:{port}/wfs"
    values = {"TRAJECTORY": "48-1", "URL": address, "OUTPUT": str(tmp_path / "line.gpkg")}
    try:
        with pytest.raises(QgsProcessingException, match="status 403"):
            processing.run("reachassess:download_trajectory", values)
    finally:
        manager.setFallbackProxyAndExcludes(QNetworkProxy(), [], [])
    [(path, login)] = seen
    assert path.startswith(address) and base64.b64decode(login.split()[1]) == b"ws\\jan:p@ss"


def test_an_index_that_refuses_is_no_conflict(refusing_server, tmp_path, monkeypatch):
    monkeypatch.setenv("PIP_CONFIG_FILE", "/dev/null")
    monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{refusing_server[0]}/simple")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("PIP_EXTRA_INDEX_URL", "PIP_FIND_LINKS"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(QgsProcessingException) as raised:
        processing.run("reachassess:download_packages", {"OUTPUT": str(tmp_path)})
    assert refusing_server[1] and "could not be fetched" in str(raised.value)
    assert "conflict" not in str(raised.value).lower()


def test_osgeo4ws_libraries_are_lent_to_the_environment(tmp_path, monkeypatch):
    root, packages = tmp_path / "QGIS één", tmp_path / "engine/Lib/site-packages"
    for folder in (root / "bin", root / "apps/Python312/DLLs", packages):
        folder.mkdir(parents=True)
    (root / "bin/sqlite3.dll").touch()
    lend_libraries(root / "apps/Python312/python.exe", tmp_path / "engine")
    added = []
    monkeypatch.setattr("os.add_dll_directory", added.append, raising=False)
    exec(next(packages.glob("*.pth")).read_text(encoding="ascii"))
    assert added == [str(root / "bin")]


def test_the_engine_is_local_and_one_in_the_profile_is_still_found(monkeypatch, tmp_path):
    profile = Path(QgsApplication.qgisSettingsDirPath())
    assert profile not in location.find_engine().python.parents
    monkeypatch.setattr(location, "_profile", lambda: tmp_path)
    (earlier := tmp_path / "reach-assess/engine-0a0a").mkdir(parents=True)
    (earlier / "ready").touch()
    assert location.find_engine().python == earlier / "bin/python"


def test_a_result_in_wal_mode_opens_where_no_side_file_can_be_made(demo, tmp_path):
    file = Path(shutil.copy(demo / "result.gpkg", tmp_path))
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    (tmp_path / "result.gpkg-wal").symlink_to(tmp_path / "nowhere" / "log")
    assert len(ResultFile(file).rows("sections")) == 20
