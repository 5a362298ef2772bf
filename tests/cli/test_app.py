"""The commands."""

import os
import re
import subprocess
import sys
from contextlib import suppress

import pytest
from towns import blocks, command, contents, curves, inventory, saved

import cityshake


def test_help_lists_the_commands_and_loads_no_gis_library():
    arguments = [sys.executable, "-X", "importtime", "-m", "cityshake", "--help"]
    finished = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert all(name in finished.stdout for name in ("run", "demo", "typologies"))
    assert not re.search("numpy|pandas|scipy|rasterio|pyproj|matplotlib", finished.stderr)


def test_the_version_is_the_packages():
    assert command("--version").out == f"cityshake {cityshake.__version__}\n"


@pytest.mark.parametrize("arguments", [["run"], ["rnu"], ["run", "a.toml", "--output", "b"]])
def test_a_mistyped_command_exits_with_2(arguments):
    outcome = command(*arguments)
    assert outcome.code == 2
    assert "--help" in outcome.err


def test_run_prints_the_totals_and_where_the_files_are(tmp_path, monkeypatch):
    stock = inventory("AB", ["FIRM", "WEAK"], [1200, 300], floor_area=100_000)
    saved(tmp_path, inventory=stock, losses={"replacement_cost": 10, "currency": "EUR"})
    monkeypatch.chdir(tmp_path)
    outcome = command("run", "scenario.toml")
    assert (outcome.code, outcome.err) == (0, "")
    assert "1,500 buildings, 0 unassessed" in outcome.out
    assert re.search(r"Red.* 300 +300\.0", outcome.out)
    assert "(EUR): 900,000" in outcome.out
    assert 'Warning: inventory.csv has no row for 1 block ("C")' in outcome.out
    listed = outcome.out.partition("Written:")[2].split()
    assert {tmp_path / name for name in listed} == set((tmp_path / "results").glob("[!.]*"))


def test_an_unknown_cost_is_not_printed_as_zero(tmp_path):
    outcome = command("run", saved(tmp_path), "--out", tmp_path, "--formats", "json")
    assert re.search("Repair cost.*: unknown", outcome.out)


def test_names_are_printed_as_plain_text(tmp_path):
    name = "[bold]Lot[/3] :smile: {{ 1+1 }}"
    town = blocks(block_id=["A", "[/b]", "\x1b[2J"])
    scenario = saved(tmp_path, name=name, blocks=town, inventory=inventory("A"))
    outcome = command("run", scenario, "--out", tmp_path, "--formats", "json")
    assert name in outcome.out
    assert '"[/b]" and "?[2J"' in outcome.out


def test_a_terminal_shows_each_step_and_then_clears_the_line(tmp_path):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    arguments = [sys.executable, "-m", "cityshake", "run", saved(tmp_path), "--formats", "json"]
    streams = {"stdout": terminal, "stderr": terminal, "stdin": subprocess.DEVNULL}
    shown = b""
    with subprocess.Popen(arguments, cwd=tmp_path, env=os.environ | {"TERM": "xterm"}, **streams):
        os.close(terminal)
        with open(screen, "rb", buffering=0) as file, suppress(OSError):  # noqa: PTH123
            while chunk := file.read(4096):
                shown += chunk
    progress, _, after = shown.decode().rpartition("\x1b[2K")
    for step in ("Reading the city", "Computing the damage", "Writing summary.json"):
        assert step in progress
    assert "30 buildings" in after
    assert progress.rfind("\x1b[?25h") > progress.rfind("\x1b[?25l"), "the cursor is back"


def test_typologies_lists_the_catalogues_and_the_users_own(tmp_path):
    curves().to_csv(tmp_path / "mine.csv", index=False)
    listing = command("typologies", "--curves", tmp_path / "mine.csv").out
    assert all(words in listing for words in ("BELL", "RC3.2HM", "M3.4-3st", "Kappos"))
    assert len(re.findall(r"^ *RC\S+ ", command("typologies", "kappos").out, re.MULTILINE)) == 18


def test_typologies_describes_and_plots_one(tmp_path):
    outcome = command("typologies", "rc1ll", "--plot", tmp_path / "curves.png")
    assert "kappos:RC1LL" in outcome.out
    assert (tmp_path / "curves.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["RC3.1MX"], "Did you mean RC3.1M"),
        (["--plot", "all.png"], "--plot draws one typology"),
        (["classes", "--plot", "all.png"], "--plot draws one typology"),
        (["RC1LL", "--plot", "curves.docx"], "curves.docx"),
        (["--curves", "absent.csv"], "absent.csv does not exist"),
    ],
)
def test_typologies_refuses_what_it_cannot_do(tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    outcome = command("typologies", *arguments)
    assert outcome.code == 2
    assert words in outcome.err
    assert not contents(tmp_path)


@pytest.mark.parametrize(
    ("used", "text", "meant"),
    [
        ("run", 'sources = "a.gpkg"', "risk"),
        ("check", 'method = "dbela"', "derive"),
        ("risk", "[hazard]", "run"),
    ],
)
def test_a_file_for_another_command_names_it(tmp_path, used, text, meant):
    (tmp_path / "mine.toml").write_text(text)
    outcome = command(used, tmp_path / "mine.toml", "--out", tmp_path)
    assert outcome.err.strip() == f"mine.toml is a file for `cityshake {meant}`. Use that."


def test_a_missing_file_is_said_to_be_missing_once(tmp_path):
    message = command("run", tmp_path / "absent.toml").err
    assert ("does not exist" in message, "cannot be opened" in message) == (True, False)
