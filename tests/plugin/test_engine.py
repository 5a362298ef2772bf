"""Installing and calling the engine, with stand-ins for it. None of this needs QGIS."""

import os
import socket
import sys
import time
import venv
import zipfile
from pathlib import Path

import pip
import pytest
from cityshake_qgis import about
from cityshake_qgis.engine.calls import call
from cityshake_qgis.engine.install import install, qgis_python
from cityshake_qgis.engine.process import environment, run_python
from cityshake_qgis.jobs import Cancelled, Refusal

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts")

PYTHON = Path(sys.executable)
START = f'{{"type": "start", "version": "{about.version()}", "format": 1}}'
CHOICES = f'{START}\n{{"type": "choices", "keys": []}}\n{{"type": "end", "code": 0}}'


class Watcher:
    def __init__(self):
        self.steps, self.is_cancelled = [], False

    def step(self, words):
        self.steps.append(words)

    def isCanceled(self):
        return self.is_cancelled


def stand_in(folder, printed, code=0):
    python = folder / "python"
    python.write_text(f"#!/bin/sh\ncat <<'END'\n{printed}\nEND\nexit {code}\n")
    python.chmod(0o755)
    return python


def wheel(folder, name, needs=""):
    folder.mkdir(exist_ok=True)
    title = f"{name}-{about.version()}"
    with zipfile.ZipFile(folder / f"{title}-py3-none-any.whl", "w") as archive:
        archive.writestr(f"{name}/__main__.py", f"print({CHOICES!r})")
        metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {about.version()}\n{needs}"
        archive.writestr(f"{title}.dist-info/METADATA", metadata)
        archive.writestr(f"{title}.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{title}.dist-info/RECORD", "")


@pytest.fixture
def home(tmp_path, monkeypatch):
    """Where engines go, with one in it. The plugin's wheel needs one other package."""
    wheel(tmp_path / "wheel", "cityshake", "Requires-Dist: needed\n")
    (tmp_path / "metadata.txt").write_bytes((about.FOLDER / "metadata.txt").read_bytes())
    monkeypatch.setattr(about, "FOLDER", tmp_path)
    for key in [key for key in os.environ if key.startswith("PIP_")]:
        monkeypatch.delenv(key)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    (tmp_path / "home" / "env_old").mkdir(parents=True)
    return tmp_path / "home"


@pytest.fixture
def borrowed_pip(monkeypatch):
    """Installing pip in an environment takes seconds, so these tests lend it their own."""

    def make(base, folder, watcher):
        venv.create(folder, symlinks=True)
        next(folder.glob("lib/*/site-packages")).joinpath("pip").symlink_to(pip.__path__[0])

    monkeypatch.setattr("cityshake_qgis.engine.install._make_environment", make)


def test_the_engine_gets_none_of_qgiss_libraries():
    given = {"PROJ_LIB": "a", "PythonHome": "b", "GDAL_DATA": "c", "PIP_TARGET": "d", "PATH": "e"}
    assert environment(given) == {"PATH": "e"}


def test_cancelling_ends_the_process():
    watcher, ids = Watcher(), []

    def cancel(line):
        ids.append(int(line))
        watcher.is_cancelled = True

    code = "import os, time; print(os.getpid(), flush=True); time.sleep(60)"
    start = time.monotonic()
    with pytest.raises(Cancelled):
        run_python(PYTHON, ["-c", code], watcher, cancel)
    assert time.monotonic() - start < 30
    with pytest.raises(ProcessLookupError):
        os.kill(ids[0], 0)


@pytest.mark.parametrize(
    ("printed", "code", "words"),
    [
        ("No module named cityshake", 1, "missing, damaged or too old"),
        ("", 0, "missing, damaged or too old"),
        (CHOICES.replace(about.version(), "9.9.0"), 0, "is 9.9.0. They do not fit"),
        (CHOICES.replace('"format": 1', '"format": 2'), 0, "They do not fit"),
        (START, 137, "run out of memory"),
        (START, 0, "stopped before it had finished"),
        (f'{START}\n{{"type": "failure", "trace": "KeyError"}}', 1, "KeyError"),
    ],
)
def test_nothing_but_a_finished_command_passes_for_an_answer(tmp_path, printed, code, words):
    with pytest.raises(Refusal, match=words):
        call(stand_in(tmp_path, printed, code), Watcher(), "run")


def test_too_old_a_python_is_refused_before_anything_is_made(tmp_path):
    with pytest.raises(Refusal, match=r"has Python 3\.9.*Install a current QGIS"):
        install(stand_in(tmp_path, "3 9"), tmp_path / "home", None, Watcher())
    assert not (tmp_path / "home").exists()


def test_on_windows_the_python_is_found_under_its_prefix(tmp_path, monkeypatch):
    (tmp_path / "python.exe").touch()
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "bin" / "qgis-bin.exe"))
    assert qgis_python() == tmp_path / "python.exe"


@pytest.mark.slow
def test_a_folder_of_wheels_replaces_the_old_engine(home, tmp_path):
    wheel(tmp_path / "wheels", "needed")
    python, choices = install(PYTHON, home, tmp_path / "wheels", Watcher())
    assert choices["keys"] == []
    assert list(home.iterdir()) == [python.parents[1]]


@pytest.mark.usefixtures("borrowed_pip")
def test_a_folder_that_lacks_a_wheel_leaves_the_old_engine(home, tmp_path):
    with pytest.raises(Refusal, match=r"(?s)lacks a package.*needed"):
        install(PYTHON, home, tmp_path, Watcher())
    assert [each.name for each in home.iterdir()] == ["env_old"]


@pytest.mark.usefixtures("borrowed_pip")
def test_no_network_is_told_from_other_failures(home, monkeypatch):
    with socket.socket() as deaf:  # ours, and it does not listen
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}/simple")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with pytest.raises(Refusal, match=r"cannot be reached.*Install from a folder"):
            install(PYTHON, home, None, Watcher())
