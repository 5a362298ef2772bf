"""The built zip in a clean profile of a real QGIS. `in_qgis/` has what the user does there."""

import json
import os
import runpy
import signal
import subprocess
import tomllib
from pathlib import Path

import pytest
from osm_towns import village

import cityshake
from cityshake.sample.files import write_sample

ROOT = Path(__file__).parents[2]
PATIENCE = 900
OFFLINE_PROFILE = r"""
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
httpsfeedqgisorg\disabled=true
[app]
plugin_installer\checkOnStart=false
[plugins]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
[qgis]
checkVersion=false
[PythonPlugins]
processing=true
"""


def start_qgis(command, desk):
    """Run the journey, and return what it recorded."""
    settings = desk / "qgis" / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(OFFLINE_PROFILE, encoding="utf-8")
    here = Path(__file__).with_name("in_qgis")
    ours = ("CITYSHAKE_PYTHON", "PYTHON", "QT_QPA_PLATFORM", "VIRTUAL_ENV")
    environment = {key: text for key, text in os.environ.items() if not key.startswith(ours)}
    environment |= {"CITYSHAKE_DESK": str(desk), "CITYSHAKE_JOURNEY": str(here)}
    # QGIS takes the first python3 on the PATH for its own.
    environment["PATH"] = os.pathsep.join([str(Path(command[-1]).parent), environment["PATH"]])
    options = ["--nologo", "--noversioncheck", "--lang", "en", "--profiles-path", desk / "qgis"]
    with (desk / "qgis.log").open("w") as log:
        arguments = [*command, *options, "--code", here / "start.py"]
        streams = {"stdout": log, "stderr": log}
        qgis = subprocess.Popen(arguments, env=environment, start_new_session=True, **streams)
        try:
            qgis.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            os.killpg(qgis.pid, signal.SIGKILL)
    record = desk / "record.json"
    assert record.exists(), (desk / "qgis.log").read_text()[-3000:]
    return json.loads(record.read_text(encoding="utf-8"))


def test_a_planner_gets_from_the_zip_to_a_printed_map(qgis_desktop, tmp_path):
    runpy.run_path(str(ROOT / "scripts" / "build_plugin.py"))["build"](tmp_path)
    town = tmp_path / "Κυμοθέα town"
    write_sample(town, blocks=200)
    village().saved(town)

    record = start_qgis(qgis_desktop, tmp_path)

    assert record["errors"] == [], "\n".join(record["errors"])
    assert record["is_finished"]
    # The dock's first run is the sample's own scenario, but for the strike.
    sample = tomllib.loads((ROOT / "sample_gis" / "scenario.toml").read_text(encoding="utf-8"))
    hazard = {key: value for key, value in sample["hazard"].items() if key != "strike"}
    scenario = cityshake.Scenario.from_file(town / "scenario.toml")
    expected = cityshake.run(scenario.changed(hazard=hazard)).summary
    found = json.loads((town / "plan_results" / "run_01" / "summary.json").read_text("utf-8"))
    for key in ("buildings", "expected_red", "homeless", "repair_cost"):
        assert found[key] == pytest.approx(expected[key], rel=1e-6)
