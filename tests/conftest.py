import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

os.environ["REACH_ASSESS_DEBUG"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share a worker. Those in QGIS share an installation too, and start first, as
    they take longest."""
    items.sort(key=lambda item: item.path.parent.name != "qgis")
    for item in items:
        in_qgis = item.path.parent.name == "qgis"
        name = "qgis" if in_qgis else item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(name))


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    os.environ["REACH_ASSESS_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def shared():
    """Real data and reference values, which are kept beside the checkout and not in it."""
    if not SHARED.is_dir():
        if os.environ.get("CI"):
            pytest.fail("../shared is absent, and CI may not skip the tests that read it")
        pytest.skip("../shared is absent")
    return SHARED
