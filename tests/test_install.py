"""The package as users get it: installed outside the checkout, borrowing only its dependencies."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
HEAVY = {"folium", "geopandas", "matplotlib", "pandas", "pyogrio", "pyproj", "rasterio", "shapely"}


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if "__pycache__" not in path.parts}


def wheel(project):
    """Built by way of the source archive, so that a file missing from either shows."""
    call(sys.executable, "-m", "build", "--no-isolation", cwd=project)
    return next((project / "dist").glob("*.whl"))


def git_url(project):
    author = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    plain = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message=All"]):
        call("git", *author, *step, cwd=project, env=plain)
    return f"git+{project.as_uri()}"


@pytest.fixture(params=[wheel, git_url])
def installed(request, tmp_path):
    """The folder into which pip put the package. Its source is gone by then."""
    project, target = tmp_path / "project", tmp_path / "installed"
    if request.param is git_url and not (shutil.which("git") or os.environ.get("CI")):
        pytest.skip("no git on PATH")
    shutil.copytree(ROOT / "src", project / "src")
    shutil.copytree(ROOT / "sample_gis", project / "sample_gis")
    for name in (".gitignore", "LICENSE", "README.md", "pyproject.toml"):
        shutil.copy(ROOT / name, project)
    offline = "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"
    source = request.param(project)
    call(sys.executable, "-m", "pip", "install", *offline, "--target", target, source)
    shutil.rmtree(project / "src")
    shutil.rmtree(project / "sample_gis")
    return target


@pytest.mark.slow
def test_an_installed_copy_is_whole_and_runs_the_demo(installed, tmp_path):
    packaged = files_in(installed / "cityshake")
    code = {path for path in packaged if path.parts[:2] != ("sample", "scenarios")}
    assert code == files_in(ROOT / "src" / "cityshake")

    # A verbose Python names the file of every module that it loads.
    settings = {"PYTHONPATH": str(installed), "PYTHONVERBOSE": "1", "PYTHONUTF8": "1"}
    command = shutil.which("cityshake", path=installed / "bin")
    done = call(command, "demo", cwd=tmp_path, env=os.environ | settings)
    assert str(installed / "cityshake" / "scenario" / "chain.py") in done.stderr
    assert str(ROOT / "src" / "cityshake") not in done.stderr

    committed = {path.name for path in (ROOT / "sample_gis").rglob("*.toml")}
    assert {path.name for path in (tmp_path / "demo").rglob("*.toml")} == committed
    assert (tmp_path / "demo" / "derive" / "facades_survey.csv").is_file()
    results = tmp_path / "demo" / "results"
    summary = json.loads((results / "summary.json").read_text(encoding="utf-8"))
    assert sum(summary["counts"]) == summary["buildings"] > 1000
    assert {"map.html", "results.gpkg", "results.qgz"} <= {path.name for path in results.iterdir()}


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["--version"]], ids=" ".join)
def test_help_imports_no_gis_library(arguments):
    done = call(sys.executable, "-X", "importtime", "-m", "cityshake", *arguments)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "cityshake" in done.stdout
    assert "cityshake.cli.app" in imported
    assert not imported & HEAVY


def test_every_dependency_has_a_floor_that_can_be_pinned():
    pins = call(sys.executable, ROOT / "scripts" / "floors.py").stdout.split()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["dask"]
    assert pins == [each.partition(",")[0].replace(">=", "==") for each in wanted]
