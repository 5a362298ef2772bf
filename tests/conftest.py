"""Fixtures for what lies outside the checkout: real data, a browser and QGIS."""

import gc
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]

# The tests run side by side already, so OpenBLAS's own threads would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"chromium", "qgis_desktop", "qgis_python"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("slow")


def pytest_collection_finish():
    """Python would otherwise search every library and test for garbage, again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def absent(reason):
    """Skip a test whose outside needs are not met. In CI nothing may be absent."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def real_data():
    folder = Path(os.environ.get("CITYSHAKE_REAL_DATA", ROOT.parent / "shared"))
    if not (folder / "cases").is_dir():
        absent(f"no real data in {folder}: set CITYSHAKE_REAL_DATA")
    return folder


@pytest.fixture(scope="session")
def chromium():
    """The path of a Chromium browser."""
    names = ("chromium", "chromium-browser", "google-chrome")
    found = os.environ.get("CITYSHAKE_CHROMIUM") or next(filter(None, map(shutil.which, names)), "")
    if not found:
        absent("no Chromium on PATH: install it or set CITYSHAKE_CHROMIUM")
    return found


@pytest.fixture(scope="session")
def qgis_desktop():
    """The command that starts QGIS on a screen of its own."""
    qgis = shutil.which(os.environ.get("CITYSHAKE_QGIS", "qgis"))
    if not qgis or not shutil.which("xvfb-run"):
        absent("no QGIS desktop: install qgis, xvfb and xauth, or set CITYSHAKE_QGIS")
    return ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x900x24", qgis]


@pytest.fixture(scope="session")
def qgis_python():
    """The path of a Python that can import QGIS."""
    python = os.environ.get("CITYSHAKE_QGIS_PYTHON", "/usr/bin/python3")
    probe = [python, "-c", "import qgis.core"]
    if not shutil.which(python) or subprocess.run(probe, capture_output=True).returncode:
        absent("no QGIS: install python3-qgis or set CITYSHAKE_QGIS_PYTHON")
    return python
