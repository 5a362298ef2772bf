"""`--json`: what a program reads."""

import json
from pathlib import Path

import pytest
import shapely
import typer
from towns import blocks, box, command, inventory, layer, point, saved

import cityshake
from cityshake.cli.app import app

SAMPLE = Path(__file__).parents[2] / "sample_gis"


def lines_of(*arguments, code=0):
    """Nothing but strict JSON may be printed, from `start` to `end`."""
    outcome = command(*arguments, "--json")
    assert (outcome.code, outcome.err) == (code, "")
    assert outcome.out.isascii()
    lines = [json.loads(line, parse_constant=pytest.fail) for line in outcome.out.splitlines()]
    assert lines[0] == {"type": "start", "version": cityshake.__version__, "format": 1}
    assert lines[-1] == {"type": "end", "code": code}
    return lines


def of_type(lines, kind):
    return [line for line in lines if line["type"] == kind]


def test_every_command_takes_it():
    for name, each in typer.main.get_command(app).commands.items():
        assert any("--json" in option.opts for option in each.params), name


def test_a_run_gives_its_steps_its_summary_and_its_files(tmp_path, monkeypatch):
    saved(tmp_path, name="Şişli\n[b]")
    monkeypatch.chdir(tmp_path)
    lines = lines_of("run", "scenario.toml", "--formats", "json,csv")
    assert lines[1] == {"type": "progress", "step": "Reading the city"}
    summary = tmp_path / "results" / "summary.json"
    assert of_type(lines, "summary")[0]["summary"] == json.loads(summary.read_text("utf-8"))
    assert of_type(lines, "text")[0] == {"type": "text", "text": "Şişli\n[b]", "heading": True}
    assert of_type(lines, "table")[0]["headings"] == ["", "Buildings", "Expected"]
    files = [Path(line["path"]) for line in of_type(lines, "file")]
    assert files == [summary, summary.with_name("blocks.csv")]
    again = lines_of("run", "scenario.toml", "--formats", "json")
    assert [Path(line["path"]).name for line in of_type(again, "left_over")] == ["blocks.csv"]


def test_a_run_gives_its_needs_as_a_table(tmp_path):
    """180 of the 300 residents lose their home."""
    stock = inventory("ABC", "WEAK", occupants=100)
    scenario = saved(
        tmp_path, inventory=stock, shelters=layer([point(50, 50)], capacity=[100]), needs={}
    )
    *_, needs = of_type(lines_of("run", scenario, "--out", tmp_path, "--formats", "json"), "table")
    assert (needs["headings"], needs["numbers"]) == (["What is needed", "Estimate"], 1)
    assert needs["rows"][:3] == [
        ["People in need", "about 180"],
        ["Without a place (people)", "about 80"],
        ["Water (litres a day)", "about 2,700"],
    ]


def test_a_problem_has_its_file_column_and_every_row(tmp_path):
    stock = inventory("ABCABCAB", count=[1, -1, -1, -1, -1, -1, -1, -1])
    lines = lines_of("run", saved(tmp_path, inventory=stock), "--out", tmp_path / "out", code=2)
    problem = of_type(lines, "problem")[0]
    assert (problem["file"], problem["column"]) == (str(tmp_path / "inventory.csv"), "count")
    assert (problem["rows"], problem["row_count"]) == ([3, 4, 5, 6, 7, 8, 9], 7)
    assert (problem["features"], problem["bounds"]) == ([], None)
    assert of_type(lines, "file") == []


@pytest.mark.parametrize("name", ["run", "check"])
def test_a_problem_has_its_features_in_degrees(tmp_path, name):
    town = blocks(block_id=["A", "B", "B"])
    lines = lines_of(name, saved(tmp_path, blocks=town), "--out", tmp_path / "out", code=2)
    problem = of_type(lines, "problem")[0]
    at_fault = town.to_crs(4326).geometry[1:]
    assert problem["bounds"] == pytest.approx(at_fault.total_bounds, abs=1e-7)
    assert [each["id"] for each in problem["features"]] == ["2", "3"]
    assert shapely.from_wkt(problem["features"][0]["wkt"]).equals_exact(at_fault[1], 1e-6)
    assert len(of_type(lines, "file")) == (name == "check")


def test_the_warnings_of_a_run_keep_their_features(tmp_path):
    town = blocks([box(0, 0), box(200, 0), box(220, 20, 10)])
    scenario = saved(tmp_path, blocks=town)
    lines = lines_of("run", scenario, "--out", tmp_path, "--formats", "json")
    warning = next(each for each in of_type(lines, "warning") if "inside one" in each["message"])
    assert warning["bounds"] == pytest.approx(town.to_crs(4326)[1:].total_bounds, abs=1e-7)


def test_a_file_that_was_kept_aside_is_a_warning_too(tmp_path):
    arguments = "run", saved(tmp_path), "--out", tmp_path / "out", "--formats", "csv"
    lines_of(*arguments)
    (tmp_path / "out" / "blocks.csv").write_text("my notes")
    assert "Your version was kept" in lines_of(*arguments)[-2]["message"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["run"], "Missing"), (["rnu"], "rnu"), (["run", "a.toml", "--workers", "0"], "--workers")],
)
def test_a_mistyped_command_is_a_problem(arguments, words):
    assert words in of_type(lines_of(*arguments, code=2), "problem")[0]["message"]


def test_an_error_of_ours_is_a_failure_and_a_stray_print_is_no_line(tmp_path, monkeypatch):
    def broken(*_, **__):
        print("stray")
        raise KeyError("lost")

    monkeypatch.setattr(cityshake, "run", broken, raising=False)
    outcome = command("run", saved(tmp_path), "--json")
    _, failure, end = map(json.loads, outcome.out.splitlines())
    assert (outcome.code, end["code"], failure["message"]) == (1, 1, "KeyError: 'lost'")


def test_the_other_commands_give_their_files(tmp_path):
    lines_of("run", saved(tmp_path), "--out", tmp_path / "a", "--formats", "gpkg")
    for arguments in (
        ["compare", tmp_path / "a", tmp_path / "a", "--out", tmp_path / "compared"],
        ["derive", SAMPLE / "derive" / "pushover.toml", "--out", tmp_path / "derived"],
        ["typologies", "M3", "--plot", tmp_path / "m3.png"],
    ):
        files = [Path(line["path"]) for line in of_type(lines_of(*arguments), "file")]
        assert files
        assert all(file.exists() for file in files)


@pytest.fixture
def survey(tmp_path):
    houses = layer(
        [box(20 * place, 0, 10) for place in range(5)],
        material=["Stone", "stone", "=B7", "RC", None],
        roof=["tile", "tile", "tile", "flat", "flat"],
        floors=[1, 2, 2, 5, -99],
    )
    houses.to_file(tmp_path / "survey.gpkg", layer="houses")
    return tmp_path / "survey.gpkg"


def test_init_says_what_it_found(survey, tmp_path):
    (found,) = of_type(lines_of("init", survey, "--out", tmp_path), "found")
    assert (found["role"], found["used_as"], found["rows"]) == ("footprints", "[buildings]", 5)


def test_inspect_gives_the_fields_and_the_values_and_writes_nothing(survey):
    (found,) = of_type(lines_of("inspect", survey), "found")
    assert {"name": "floors", "is_number": True} in found["fields"]
    assert found["settings"]["buildings"]["storeys"] == "floors"
    assert found["settings"]["buildings"]["unknown"] == {"floors": [-99]}
    assert "not known" in found["reasons"]["buildings.unknown"]
    values = found["structures"]["values"]
    assert {each["rule"][0]: (each["buildings"], each["guess"]) for each in values} == {
        "|=B7": (1, None),
        "RC": (1, "concrete"),
        "stone": (2, "stone"),
    }
    assert found["structures"]["blank"] == 1
    assert list(survey.parent.iterdir()) == [survey]


def test_inspect_takes_the_users_word_for_the_layer_and_the_column(survey):
    arguments = "inspect", SAMPLE / "town.gpkg", "--layer", "blocks"
    assert of_type(lines_of(*arguments), "found")[0]["role"] == "zones"
    (found,) = of_type(lines_of(*arguments, "--buildings", "--structure", "district"), "found")
    assert sum(each["buildings"] for each in found["structures"]["values"]) == 1500
    for more, words in (("--structure=block_id", "1,500 different"), ("--layer=x", 'no "x"')):
        assert words in lines_of(*arguments, "--buildings", more, code=2)[-2]["message"]


def test_inspect_opens_a_scenario_that_cannot_run_yet(tmp_path):
    (tmp_path / "r.csv").write_text("wall;assign;# why\nA;stone;old\n")
    text = 'name = "r.csv"\n[buildings]\npath = "data\\new.gpkg"\n[vulnerability]\nrules = "r.csv"'
    (tmp_path / "draft.toml").write_text(text)
    (scenario,) = of_type(lines_of("inspect", tmp_path / "draft.toml"), "scenario")
    assert scenario["settings"]["name"] == "r.csv"
    assert scenario["files"] == [
        {"keys": ["buildings", "path"], "path": str(tmp_path / "data" / "new.gpkg")},
        {"keys": ["vulnerability", "rules"], "path": str(tmp_path / "r.csv")},
    ]
    assert scenario["rules"] == [{"wall": "A", "assign": "stone"}]


def test_inspect_prints_a_table_for_a_person(survey):
    assert "concrete" in command("inspect", survey).out.partition("Guess")[2]
